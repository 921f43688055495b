export const COUNTER = `(set-logic HORN)
(declare-fun inv (Int) Bool)
(assert (inv 0))
(assert (! (forall ((i Int)) (=> (and (inv i) (< i 10)) (inv (+ i 1)))) :named count))
(assert (forall ((i Int)) (=> (and (inv i) (> i 10)) false)))`;

export const COUNTER_MODEL = `sat
(
  (define-fun inv ((x0 Int)) Bool (and (<= 0 x0) (<= x0 10)))
)`;

export const FIB = `(set-logic HORN)
(declare-fun fib (Int Int) Bool)
(assert (forall ((A Int)) (=> (and (>= A 0) (<= A 1)) (fib A A))))
(assert (forall ((A Int) (B Int) (A2 Int) (B2 Int) (A1 Int) (B1 Int)) (=> (and (> A 1) (= A2 (- A 2)) (fib A2 B2) (= A1 (- A 1)) (fib A1 B1) (= B (+ B1 B2))) (fib A B))))
(assert (forall ((A Int) (B Int)) (=> (and (fib A B) (< B A)) false)))`;

export const FIB_DERIVATION = `unsat
(derivation
  (step 1 (clause 1) (fib 0 0) (with (A 0)))
  (step 2 (clause 1) (fib 1 1) (with (A 1)))
  (step 3 (clause 2) (fib 2 1) (premises 1 2) (with (A 2) (B 1) (A2 0) (B2 0) (A1 1) (B1 1)))
  (step 4 (clause 3) false (premises 3) (with (A 2) (B 1))))`;
