[(comment) (nested_comment)] @comment
(number) @number @constant.numeric
(string) @string
[(true) (false) (unit)] @constant.builtin
(plain name: _ @keyword)
["PUSH" "FETCH" "STORE" "ACCESS" "BIND" "LOC" "BRANCH" "LOOP" "MATCH" "MAYBE" "TRY" "CLOSURE" "REC" "WRITE"] @keyword
"↦" @operator
