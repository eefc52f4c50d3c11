[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false)] @constant.builtin
["if" "then" "else" "let" "in" "fun" "λ"] @keyword
(binary operator: _ @operator)
["¬" "→"] @operator
