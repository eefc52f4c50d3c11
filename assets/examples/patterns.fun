let add ≡ λ⟨x, y⟩. x + y in add ⟨5, 6⟩
