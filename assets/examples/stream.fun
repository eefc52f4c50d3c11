letrec from ≡ λn. n :: from (n + 1) in
listcase from 10 of (0, λa. λrest.
  listcase rest of (0, λb. λmore. a + b))
