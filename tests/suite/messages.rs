//! Snapshots of each kind of message. Each snapshot shows the source above the message that it causes.

use std::process::Command;

use crate::support::{BINARY, assert_snapshot, finish, semtui};

fn transcript(cases: &[(&str, &str)]) -> String {
    let each = cases.iter().map(|(arguments, source)| {
        let ran = semtui(&format!("{arguments} -"), source);
        format!("━━━ semtui {arguments}\n{source}\n─── exit {}\n{}{}\n", ran.code, ran.err, ran.out)
    });
    each.collect()
}

fn checked(language: &str, sources: &[&str]) -> String {
    let arguments = format!("check --lang {language}");
    transcript(&sources.iter().map(|source| (&*arguments, *source)).collect::<Vec<_>>())
}

#[test]
fn programs_of_a_rule_file() {
    let syntax = [
        "if x than 1 else 2",
        "1 + fn x:int => x",
        "1 >= 2 >= 3",
        "(1 + 2",
        "let x = 1 in x end",
        "1 $ 2",
        "fn if:int => 1",
        "",
    ];
    let types = ["1 + true", "if true then 1 else false", "x + 1"];
    let stuck = [
        ("run --lang l2.rules", "if 3 then 1 else 2"),
        ("run --lang small", "y"),
        ("run --lang while-choice -s natural", "skip; abort"),
    ];
    assert_snapshot!(
        checked("l2.rules", &[&syntax[..], &types].concat())
            + &checked("small", &["λx. x x", "1 + (λx. x)"])
            + &transcript(&stuck)
    );
}

#[test]
fn mistakes_in_a_rule_file() {
    let folder = tempfile::tempdir().unwrap();
    let step = |rule: &str| format!("extends l2.rules\njudgement small-step\n\n{rule}");
    let files = [
        step("--- IF1\n⟨if true than e₂ else e₃, σ⟩ → ⟨e₂, σ⟩"),
        step("--- SEQ1\n⟨skip; e₂, σ⟩ → ⟨e₁, σ⟩"),
        step("--- DEREF\n⟨!e, σ⟩ → ⟨e, σ⟩"),
        step("where n = n₁ + n₃\n--- OP+\n⟨n₁ + n₂, σ⟩ → ⟨n, σ⟩"),
        step("n = n₁ + n₂\n--- OP+\n⟨n₁ + n₂, σ⟩ → ⟨n, σ⟩"),
        step("where v = n₁ + n₂\n--- OP+\n⟨n₁ + n₂, σ⟩ → ⟨v, σ⟩"),
        step("⟨{v/x}e, σ⟩ → C\n--- β\n⟨fn x:T ⇒ e, σ⟩ → C"),
        step("--- A\n⟨skip, σ⟩ → ⟨1, σ⟩\n\n--- A\n⟨1, σ⟩ → ⟨2, σ⟩"),
        step("--- A\n⟨skip, σ⟩ → ⟨1, σ⟩\n--- B\n⟨1, σ⟩ → ⟨2, σ⟩"),
        step("---\n⟨skip, σ⟩ → ⟨1, σ⟩"),
        step("--- TSKIP\nΓ ⊢ skip : int"),
        step("⟨skip, σ⟩ → ⟨1, σ⟩"),
        "extends l2.rules\nwithout APP3".into(),
        "extends l4.rules".into(),
        "extends l2.rules\njudgement smallstep".into(),
        "extends l2.rules\ne ::= … | e ^ e  @lfet 3".into(),
        "extends l2.rules\ne ::= … | e ^ e  @left 55".into(),
        "extends l2.rules\ne ::= … | let x = e in e  @bind x in e".into(),
        "extends l2.rules\ne ::= … | f(e₁, …, eₙ)".into(),
        "n ::= <int>".into(),
        "n ::= <integer>\ne ::= n | e + e".into(),
        "n ::= <integer>\ne ::= n | e + e\njudgement steps: e → e′\n  start e\n  final n\n--- a\nn + n + n → n".into(),
    ];
    let each = files.iter().map(|text| {
        std::fs::write(folder.path().join("own.rules"), text).unwrap();
        let ran = finish(Command::new(BINARY).args(["check", "own.rules"]).current_dir(&folder), "");
        format!("━━━ exit {}\n{}{}\n", ran.code, ran.err, ran.out)
    });
    assert_snapshot!(each.collect::<String>());
}

#[test]
fn l2_syntax() {
    assert_snapshot!(checked(
        "l2",
        &[
            "while !a > 0\n  a := !a - 1",
            "if true 1 else 2",
            "if true then 1",
            "let x:int = 1\nx + 1",
            "(1 + (2 * 3)",
            "1 + 2)",
            "while ( > 0 do skip",
            "1 (* never (* closed *)",
            "1 +",
            "if true thne 1 else 2",
            "fn x => x x",
            "fn x: => x",
            "let end:int = 1 in 2",
            "let x:int := 1 in x",
            "let rec f n = if n = 0 then 1 else f true in f",
            "let rec f:int = 3 in f",
            "(1, 2, 3)",
            "[1, 2] = nil",
            "1 :: [true]",
            "1 :: 2",
            "let f x = x + 1 in f true",
            "let f x y = x + 1 in f true",
            "fst 3",
            "match [1] with nil => 0",
            "match [1] with nil => 0 | just x => x",
            "match [1] with nil => 0 | x :: y => y",
            "for (i := 0; !i < 3) do skip",
            "let f g = g 1 + 1 in f fst",
            "let with = 1 in try raise with with",
            "nil := 1; []",
            "hd := 1; hd [1]",
            "{ the start } x := 1",
            "for i := 1 to 3 do skip",
            "try 1 with true",
            "print true",
            "1 $ 2",
            "⟨1, {l ↦ 1 + 1}⟩",
            "-- nothing",
            "λx. x + 1",
            "while !l < 3 do\n  let x = !l in\n  l := x + 1;\n!l",
        ]
    ));
}

#[test]
fn l2_types() {
    assert_snapshot!(checked(
        "l2",
        &[
            "1 +\n  true",
            "if 1 then 2 else 3",
            "if true then 1 else skip",
            "let z : ref int = new 0 in\nz = !z + 1;\n!z",
            "l := 1; l + 1",
            "let total:int = 1 in totl",
            "let f:int -> int = fn x:int => x in f true",
            "1 2",
            "3; 4",
            "let f (n:int) : int = f n in f 1",
            "let x:int = 1 in x := 2",
            "let x:bool = 1 in x",
            "⟨l := 2, {}⟩",
            "let 字:int = 1 in\t字 + true",
            "y := 1; while not (x = 1) do (y := y * x; x := x - 1)",
        ]
    ));
}

#[test]
fn while_and_am_syntax() {
    let while_ = checked(
        "while",
        &[
            "x = 1",
            "x := 1\ny := 2",
            "while x < 3\n  x := x + 1",
            "if x < 1 x := 1 else skip",
            "while x do skip",
            "x := 1 < 2",
            "x := n!",
            "begin x := 1",
            "x := ;",
            "whle x < 1 do skip",
            "proc p is skip; call p",
            "x := 1 par x := 2",
            "print(x)",
            "var x := 1",
            "a[1] := 2",
            "x := 1 od",
            "while (x < 3) { x := x + 1 }",
            "while x < 3 do x := x + 1 wend",
            "repeat x := x + 1",
            "repeat x := x + 1 untl x > 3",
            "for i := 1 3 do skip",
            "try x := 1",
            "(do x := 1); skip",
            "repeat try x := 1 until x = 1",
            "while x < 3 do if x < 1 then x := 1 end",
            "read 1",
            "x := 1 + * 2 +",
            "write('sum)",
            "x := 1 || x := 2",
            "begin proc p skip; call p end",
            "If x < 3 Then skip Else skip",
            "x := 2y",
            "while tt do skip",
            "x := 0;\nif x < 1 then\n  if x < 2 then x := 1\nelse x := 2",
            "fn x:int => x",
            "{x!=n!} skip {true}",
            "while x < 3 do\n  x := x + 1;\n  y := x",
        ],
    );
    assert_snapshot!(
        while_
            + &checked(
                "am",
                &[
                    "PUSH-1:AD",
                    "PUSH:ADD",
                    "BRANCH(NOOP)",
                    "LOOP(TRUE, NOOP",
                    "FETCH-1",
                    "TRUE:TRUE:OR",
                    "PUSH-1; PUSH-2",
                    "x := 1"
                ]
            )
    );
}

#[test]
fn functional_syntax_and_types() {
    let fun = checked(
        "fun",
        &[
            "let x ≡ 1 x",
            "λx x",
            "⟨1, 2",
            "⟨1, 2⟩.0",
            "⟨1, 2⟩.3",
            "listcase nil of (1)",
            "[1, 2]",
            "let rec f = λn. f n in f",
            "let f x = x in f",
            "let f ≡ λn. f n in f",
            "1 :: True :: nil",
        ],
    );
    let lambda = checked(
        "lambda",
        &[
            "λx. x x",
            "(λf. if f true then f 1 else 2)\n  (λx. x)",
            "λx:int. x",
            "let rec f = λx. x in f",
            "if 1 < 2 then 3",
        ],
    );
    assert_snapshot!(
        fun + &lambda
            + &checked(
                "three",
                &["let val a = 1 in b end", "let val a = 1 in a", "1 = 1", "fn x -> x", "let val f x = x in f end"]
            )
    );
}

#[test]
fn endings() {
    assert_snapshot!(transcript(&[
        ("run --lang l2 --unchecked", "(1 + 1) + true"),
        ("run --lang l2 --unchecked", "⟨!l, {}⟩"),
        ("run --lang l2", "while true do skip"),
        ("run --lang while --max-steps 20", "x := 0; while true do x := x + 1"),
        ("run --lang while", "x := 0; y := 1 / x"),
        ("run --lang while -s denotational --max-steps 100", "while true do skip"),
        ("run --lang am", "PUSH-1:TRUE:ADD"),
        ("run --lang three", "1 + 6 / 0"),
        ("run --lang three", "1 1"),
        ("run --lang lambda", "(λx. x + 1) true"),
        ("run --lang fun", "rec (λx. x)"),
        ("run --lang fun -s cbn", "(@3 1).1"),
        ("verify", "{x ≥ 0} while 1 ≤ x do x := x - 1 {x = 0}"),
        ("verify", "{x ≥ 0} skip; {x ≥ 0} while 1 ≤ x do x := x - 1 {x = 0}"),
        ("verify", "x := 1"),
        ("verify --solver none", "{x = a} x := x + 1 {x = a}"),
        ("check-steps --lang l2", "(1 + 2) + (3 + 4)\n-> 3 + 7"),
        ("check-steps --lang while", "⟨x := 1; skip, {x ↦ 0}⟩\n⇒ ⟨skip, {x ↦ 0}⟩"),
        ("check-steps --lang l2", "1 + 2\n->* 4"),
        ("check-steps --lang l2", "1 + 2\n3"),
        ("check-steps --lang l2", "1 + 2 -> 3"),
        ("check-steps --lang l2", "1 + 2\n-> 3 [OP+]"),
        ("check-steps --lang l2", "⟨1 + 2, σ⟩\n-> ⟨3, σ⟩"),
        ("check-steps --lang l2", "1 + 2\n(* not\n-> 4 *)\n-> 3"),
        ("check-steps --lang l2", "1 + 2\n-> 3 +"),
    ]));
}

#[test]
fn usage() {
    assert_snapshot!(transcript(&[
        ("run --lang l3", "1"),
        ("run -s sos --lang l2", "1"),
        ("run --set x", "1"),
        ("compile --lang fun", "1"),
        ("verify --lang l2", "1"),
        ("check-steps --lang three", "1"),
        ("run", "1 + + )"),
        ("run", "%PDF-1.4"),
        ("run --lang while -s denotational --loop 2", "x := 1"),
    ]));
}
