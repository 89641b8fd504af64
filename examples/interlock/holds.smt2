
; Each query looks for a violation, so `unsat` means that its property holds.

; 1. The invariant holds at power-on.
(push 1)
(assert (! (and (= mode idle) (= held 0) (= pressure 0.0)) :named power-on))
(assert (not invariant.now))
(check-sat)
(pop 1)

; 2. Every tick keeps it. So by induction it holds always, and may be assumed from here on.
(assert (! invariant.now :named invariant-holds))
(check-sat-assuming ((not (invariant mode.next held.next pressure.next door-open.next))))

; 3. The door is never unlocked above 5 kPa.
(check-sat-assuming ((not locked) (> pressure 5.0)))

; 4. The heater is never on while the door is open.
(check-sat-assuming (heater-on (or door-open door-open.next)))

; 5. The stop button lowers the pressure in the same tick.
(check-sat-assuming (stop (> pressure 0.0) (>= pressure.next pressure)))
