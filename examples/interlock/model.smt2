; The door interlock of a steam autoclave, as one tick of its controller and its chamber.
; Pressures are in kPa above the atmosphere. A name that ends in `.next` is the value after the tick.
(set-logic ALL)
(declare-datatype Mode ((idle) (heating) (holding) (venting)))

; The state.
(declare-const mode Mode)
(declare-const held Int)             ; ticks spent in `holding`
(declare-const pressure Real)
(declare-const door-open Bool)
(declare-const pressure.next Real)
(declare-const door-open.next Bool)

; The inputs.
(declare-const start Bool)
(declare-const stop Bool)
(declare-const sensor-a Real)
(declare-const sensor-b Real)

; The controller believes the higher sensor, and gives up if the two disagree.
(define-const reading Real (ite (> sensor-a sensor-b) sensor-a sensor-b))
(define-const abort Bool (or stop (> (abs (- sensor-a sensor-b)) 4.0)))
(define-const mode.next Mode
  (ite (= mode idle) (ite (and start (not abort) (not door-open)) heating idle)
  (ite (= mode heating) (ite abort venting (ite (>= reading 205.0) holding heating))
  (ite (= mode holding) (ite (or abort (>= held 900)) venting holding)
  (ite (<= reading 3.0) idle venting)))))
(define-const held.next Int (ite (and (= mode holding) (= mode.next holding)) (+ held 1) 0))
(define-const valve-open Bool (or (= mode.next idle) (= mode.next venting)))
(define-const heater-on Bool (and (not valve-open) (< reading 205.0)))
(define-const locked Bool (distinct mode.next idle))

; What is assumed of the world. One sensor may read anything at all.
(assert (! (or (<= (abs (- sensor-a pressure)) 2.0) (<= (abs (- sensor-b pressure)) 2.0))
  :named one-sensor-is-right))
(assert (! (<= 0.0 pressure.next (+ pressure (ite heater-on 8.0 0.0))) :named only-heat-adds-pressure))
(assert (! (=> valve-open (<= pressure.next (* 0.9 pressure))) :named the-valve-vents))
(assert (! (=> (and locked (not door-open)) (not door-open.next)) :named the-lock-holds))

(define-fun invariant ((m Mode) (ticks Int) (p Real) (open Bool)) Bool
  (and (<= 0.0 p 215.0) (<= 0 ticks 900) (=> (= m idle) (<= p 5.0)) (=> open (= m idle))))
(define-const invariant.now Bool (invariant mode held pressure door-open))
