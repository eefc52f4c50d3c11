let area ≡ λshape.
  sumcase shape of (λs. s * s, λ⟨w, h⟩. w * h)
in area (@2 ⟨3, 4⟩)
