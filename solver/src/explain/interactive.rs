//! The prompt of `cdsat explain --interactive`.
//!
//! The search is deterministic, so it need not wait for the user. The prompt walks along a finished
//! lesson, and a new decision runs the search again, which repeats itself up to that decision.

use std::io::{self, BufRead, Write};

use super::lesson::{EntryId, Lesson, Transition};
use super::text::Printer;
use super::{Course, Wish, read_wishes};
use crate::engine::Stop;

const HELP: &str = "\
step [N]     take the next step, or N of them; an empty line takes one
decide LIST  go on to the next decision, and make it yours: y=4, x>1, !p, u=@c
back [N]     take back the last step, or N of them
why ID       show what justifies an assignment
trail        show the trail
run          go on to the end
quit";

struct Walk<'a> {
    course: &'a mut Course,
    wishes: Vec<Option<Wish>>,
    lesson: Lesson,
    /// How many steps have been shown; at least the input.
    shown: usize,
    out: &'a mut dyn Write,
}

/// Obeys the commands of `input`, and gives the lesson that the last decisions lead to. If it
/// `echoes`, each command is written after its prompt, as a terminal would show it.
pub(crate) fn converse(
    course: &mut Course,
    wishes: Vec<Option<Wish>>,
    input: &mut dyn BufRead,
    echoes: bool,
    out: &mut dyn Write,
) -> io::Result<Lesson> {
    let lesson = course.lesson(&wishes, &Stop::default());
    let mut walk = Walk { course, wishes, lesson, shown: 0, out };
    writeln!(walk.out, "Commands: step, decide, back, why, trail, run, help, quit.\n")?;
    walk.forward(1)?;
    loop {
        write!(walk.out, "explain> ")?;
        walk.out.flush()?;
        let mut line = Vec::new();
        let has_ended = input.read_until(b'\n', &mut line)? == 0;
        let line = String::from_utf8_lossy(&line);
        if echoes || has_ended {
            writeln!(walk.out, "{}", cdsat_check::one_line(line.trim()))?;
        }
        if has_ended || matches!(line.trim(), "quit" | "q" | "exit") {
            return Ok(walk.lesson);
        }
        walk.obey(line.trim())?;
    }
}

impl Walk<'_> {
    fn obey(&mut self, line: &str) -> io::Result<()> {
        let (command, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = argument.trim().parse::<usize>().ok();
        let count = if argument.is_empty() { Some(1) } else { number };
        match (command, count, number) {
            ("" | "s" | "step", Some(count), _) => self.forward(count),
            ("b" | "back", Some(count), _) => {
                self.shown = self.shown.saturating_sub(count).max(1);
                self.trail()
            }
            ("d" | "decide", ..) if !argument.is_empty() => self.decide(argument),
            ("w" | "why", _, Some(id)) => self.why(EntryId(id)),
            ("t" | "trail", ..) => self.trail(),
            ("r" | "run", ..) => self.forward(usize::MAX),
            _ => writeln!(self.out, "{HELP}"),
        }
    }

    fn forward(&mut self, count: usize) -> io::Result<()> {
        let (start, length) = (self.shown, self.lesson.steps.len());
        if start == length {
            return writeln!(self.out, "The derivation has ended. `back` takes steps back.");
        }
        self.shown = start.saturating_add(count).min(length);
        Printer::new(&self.lesson).steps(start..self.shown, self.out)
    }

    fn trail(&mut self) -> io::Result<()> {
        let (printer, position) = (Printer::new(&self.lesson), self.shown - 1);
        writeln!(self.out, "After step {position}")?;
        printer.heading(self.out)?;
        printer.trail(position, usize::MAX, self.out)?;
        match self.lesson.steps[position].conflict {
            Some(_) => printer.step(position, self.out),
            None => Ok(()),
        }
    }

    fn why(&mut self, id: EntryId) -> io::Result<()> {
        if self.lesson.entries.get(id.0).is_none_or(|entry| entry.added >= self.shown) {
            return writeln!(self.out, "There is no assignment {id} yet.");
        }
        Printer::new(&self.lesson).why(id, self.out)
    }

    /// Replaces the next decisions, and shows the steps up to the last of them.
    fn decide(&mut self, list: &str) -> io::Result<()> {
        let new = match read_wishes(list, &mut self.course.problem) {
            Ok(new) => new,
            Err(message) => return writeln!(self.out, "{message}"),
        };
        let made = decisions(&self.lesson).take_while(|&position| position < self.shown).count();
        let mut wishes = self.wishes.clone();
        wishes.resize(made, None);
        wishes.extend(new);
        let lesson = self.course.lesson(&wishes, &Stop::default());
        let end = lesson.steps.len() - 1;
        if lesson.steps[end].rule == Transition::Refused {
            // The refusal names assignments, so the steps that come first in any case are taken.
            let next = decisions(&self.lesson).nth(made).unwrap_or(self.lesson.steps.len() - 1);
            if next > self.shown {
                self.forward(next - self.shown)?;
            }
            return Printer::new(&lesson).step(end, self.out);
        }
        if decisions(&lesson).nth(made).is_none() {
            return writeln!(self.out, "No decision is left to make. `back` takes steps back.");
        }
        let last = decisions(&lesson).nth(wishes.len() - 1).unwrap_or(end);
        (self.wishes, self.lesson) = (wishes, lesson);
        self.forward(last + 1 - self.shown)
    }
}

/// The positions of the Decide steps.
fn decisions(lesson: &Lesson) -> impl Iterator<Item = usize> + '_ {
    (0..lesson.steps.len()).filter(|&position| lesson.steps[position].rule == Transition::Decide)
}
