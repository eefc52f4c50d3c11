[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
[(true) (false) (skip)] @constant.builtin
(named_type) @type.builtin
(reference_type "ref" @type.builtin)
(data_type former: _ @type.builtin)
["nil" "nothing"] @constant.builtin
(raise) @keyword
(primitive keyword: _ @keyword)
["just" "read" "match" "try" "with" "for"] @keyword
["if" "then" "else" "fi" "while" "do" "done" "fn" "let" "val" "rec" "in" "end" "new"] @keyword
(binary operator: _ @operator)
[":=" "!" "¬" "→" "⇒" "↦" "::" "|>"] @operator
