letrec map ≡ λf. λl.
  listcase l of (nil,
    λh. λt. f h :: map f t)
in map (λx. 2 * x) (7 :: 8 :: nil)
