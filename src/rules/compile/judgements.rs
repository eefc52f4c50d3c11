//! Compiles the lines under a `judgement`: `gives`, `final` and `start`.

use super::reader::{Reader, metavariables};
use crate::kernel::data::Name;
use crate::kernel::syntax::Parsed;
use crate::rules::file::{JudgementText, Passage};
use crate::rules::syntax::{Form, Grammar, Head, Path, Pattern, Term};
use crate::rules::system::{Judgement, JudgementId, StartLine, Template};

/// `blank` is a reader that has read nothing. `analysis` later fills in the fields that depend on the rules.
pub fn compile(blank: &Reader, id: JudgementId, head: Head, text: &JudgementText) -> Parsed<Judgement> {
    let (form, is_step) = (blank.grammar.form(head), text.final_shape.is_some());
    let is_output = outputs(blank.grammar, form, text)?;
    let template = |passage: &Passage| {
        let mut reader = blank.clone();
        let hint = "a step needs a `final` line too, and any other `start` is a whole judgement";
        let pattern = match is_step {
            true => reader.term(passage, form.parts[0].sort)?,
            false => reader.judgement(passage, &[head]).map_err(|error| error.hint(hint))?,
        };
        Parsed::Ok(Template { pattern, slots: reader.letters.len(), text: reader.shown(passage) })
    };
    let start = |passage: &Passage| {
        let mut goal = template(passage)?;
        let written = if is_step { std::slice::from_ref(&goal.pattern) } else { goal.pattern.parts() };
        let part = |nth: usize| if is_output[nth] { Pattern::Literal(Term::Unset) } else { written[nth].clone() };
        goal.pattern = Pattern::form(head, (0..is_output.len()).map(part));
        let Some(program) = goal.pattern.vars().next() else {
            let error = passage.error("this has no metavariable for the program to take the place of");
            return Err(error.hint("write one, as in `start ⟨e, {}⟩`"));
        };
        Ok(StartLine { goal, program })
    };
    Ok(Judgement {
        id,
        name: Name::new(text.name.text()),
        head,
        final_shape: text.final_shape.as_ref().map(template).transpose()?,
        start: text.start.as_ref().map(start).transpose()?,
        is_output,
        is_aside: text.is_aside,
        rules: Vec::new(),
        subject: Path::new(),
        rules_by_head: Vec::new(),
        infers: false,
        is_deterministic: false,
    })
}

/// A step works out every part but the first. Any other judgement works out the parts in its `gives` line.
fn outputs(grammar: &Grammar, form: &Form, text: &JudgementText) -> Parsed<Vec<bool>> {
    if let Some(line) = &text.final_shape {
        if matches!(&form.parts[..], [from, to, ..] if grammar.includes(from.sort, to.sort)) {
            return Ok((0..form.parts.len()).map(|nth| nth > 0).collect());
        }
        let hint =
            "give the configurations a sort, as in `C ::= ⟨e, σ⟩`, and write `C → C′`; for big steps, use `gives`";
        let message = format!("`{}` is no step: its second part is not of the sort of its first", form.text());
        return Err(line.error(message).hint(hint));
    }
    let mut is_output = vec![false; form.parts.len()];
    for word in text.gives.iter().flat_map(Passage::words) {
        let letters: Vec<_> = metavariables(grammar, &word).into_iter().map(|mention| mention.place).collect();
        for letter in if letters.is_empty() { vec![word] } else { letters } {
            is_output[grammar.part_called(form, &letter)?] = true;
        }
    }
    Ok(is_output)
}
