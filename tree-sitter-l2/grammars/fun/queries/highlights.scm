[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false) (nil)] @constant.builtin
["if" "then" "else" "let" "letrec" "in" "rec" "sumcase" "listcase" "of" "λ"] @keyword
(binary operator: _ @operator)
["::" "¬" "≡" "@"] @operator
