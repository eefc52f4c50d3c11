[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false)] @constant.builtin
["if" "then" "else" "let" "val" "in" "end" "fn"] @keyword
(binary operator: _ @operator)
"⇒" @operator
