
; "Sterilisation never starts below 200 kPa." This does not hold: if the right sensor reads 2 kPa
; high, the other can read 4 kPa higher still without an abort. The set point should be 206 kPa.
(assert invariant.now)
(assert (and (= mode heating) (= mode.next holding) (< pressure 200.0)))
(check-sat)
(get-value (pressure sensor-a sensor-b))
