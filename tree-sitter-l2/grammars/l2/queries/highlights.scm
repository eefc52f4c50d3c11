[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false) (skip)] @constant.builtin
(named_type) @type.builtin
(reference_type "ref" @type.builtin)
["if" "then" "else" "fi" "while" "do" "done" "fn" "let" "val" "rec" "in" "end" "new"] @keyword
(binary operator: _ @operator)
[":=" "!" "¬" "→" "⇒" "↦"] @operator
