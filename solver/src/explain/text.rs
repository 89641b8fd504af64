//! A lesson as text: a table for each phase, as in the figures of Bonacina, Graham-Lengrand and
//! Shankar, "Satisfiability Modulo Theories and Assignments", with each rule's reason under its row.

use std::io::{self, Write};
use std::ops::Range;

use super::lesson::{EntryId, Lesson, Origin, Transition, id_set};

/// The widths of the rule's column and of a line of prose.
const RULE: usize = 13;
const PROSE: usize = 76;
/// How wide long texts may make the other columns. A longer one pushes the rest of its row along.
const MAX_ASSIGNMENT: usize = 48;
const MAX_JUSTIFICATION: usize = 20;
/// How much of the trail that a phase inherits is printed again.
const MAX_INHERITED: usize = 30;

pub(crate) struct Printer<'a> {
    lesson: &'a Lesson,
    /// The widths of the id, the assignment and the justification.
    widths: [usize; 3],
}

impl<'a> Printer<'a> {
    pub fn new(lesson: &'a Lesson) -> Self {
        let (entries, steps) = (lesson.entries.iter(), lesson.steps.iter());
        let conflicts = steps.filter_map(|step| step.conflict.as_ref());
        let id = conflicts.clone().map(|conflict| conflict.name.len());
        let id = id.fold(lesson.entries.len().to_string().len().max(2), usize::max);
        let texts = entries.clone().map(|entry| entry.text.chars().count());
        let texts = texts.chain(conflicts.map(|it| "conflict ".len() + id_set(&it.members).len()));
        let assignment = texts.fold("assignment".len(), usize::max).min(MAX_ASSIGNMENT);
        let sets = entries.map(|entry| id_set(&entry.justification).len());
        let justification = sets.fold("justification".len(), usize::max).min(MAX_JUSTIFICATION);
        Self { lesson, widths: [id, assignment, justification] }
    }

    pub fn whole(&self, out: &mut dyn Write) -> io::Result<()> {
        self.steps(0..self.lesson.steps.len(), out)
    }

    /// Prints steps, with the heading of each phase that they open.
    pub(super) fn steps(&self, positions: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
        let steps = &self.lesson.steps;
        for position in positions {
            let before = position.checked_sub(1).filter(|&at| steps[at].rule.ends_phase());
            if position == 0 || before.is_some() {
                let gap = if position == 0 { "" } else { "\n" };
                writeln!(out, "{gap}Phase {}", steps[position].phase)?;
                self.heading(out)?;
            }
            if let Some(before) = before {
                self.trail(before, MAX_INHERITED, out)?;
                self.rule_off(out)?;
            }
            self.step(position, out)?;
            if position + 1 == steps.len() {
                self.ending(out)?;
            } else if position == 0 {
                self.rule_off(out)?;
            }
        }
        Ok(())
    }

    pub(super) fn heading(&self, out: &mut dyn Write) -> io::Result<()> {
        self.row(["rule", "id", "assignment", "justification", "level", ""], out)
    }

    /// Prints the last `most` assignments of the trail after a step.
    pub(super) fn trail(
        &self,
        position: usize,
        most: usize,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let trail: Vec<EntryId> = self.lesson.trail(position).collect();
        let skipped = trail.len().saturating_sub(most);
        if skipped > 0 {
            self.row(["", "…", &format!("{skipped} earlier assignments"), "", "", ""], out)?;
        }
        trail[skipped..].iter().try_for_each(|&id| self.entry("", id, "", out))
    }

    /// Prints the step that added an entry, and the assignments that justify it.
    pub(super) fn why(&self, id: EntryId, out: &mut dyn Write) -> io::Result<()> {
        let entry = self.lesson.entry(id);
        entry.justification.iter().try_for_each(|&premise| self.entry("", premise, "", out))?;
        let rule = format!("{:?}", self.lesson.steps[entry.added].rule);
        self.entry(&rule, id, &entry.marks.join(", "), out)?;
        self.reason(entry.added, out)
    }

    pub(super) fn step(&self, position: usize, out: &mut dyn Write) -> io::Result<()> {
        let step = &self.lesson.steps[position];
        let rule = format!("{:?}", step.rule);
        if let Some(conflict) = &step.conflict {
            let members = format!("conflict {}", id_set(&conflict.members));
            self.row([&rule, &conflict.name, &members, "", &conflict.level.to_string(), ""], out)?;
        } else if step.adds.is_empty() {
            writeln!(out, "{rule}")?;
        }
        for (nth, &id) in step.adds.iter().enumerate() {
            let marks = self.lesson.entry(id).marks.join(", ");
            self.entry(if nth == 0 { &rule } else { "" }, id, &marks, out)?;
        }
        if step.rule == Transition::Input { Ok(()) } else { self.reason(position, out) }
    }

    fn reason(&self, position: usize, out: &mut dyn Write) -> io::Result<()> {
        let step = &self.lesson.steps[position];
        let module = step.module.as_ref().map_or(String::new(), |module| format!("[{module}] "));
        let indent = RULE + self.widths[0] + 6;
        for line in wrap(&format!("{module}{}", step.sentence)) {
            writeln!(out, "{:indent$}{line}", "")?;
        }
        step.working.iter().try_for_each(|line| writeln!(out, "{:indent$}  {line}", ""))
    }

    fn ending(&self, out: &mut dyn Write) -> io::Result<()> {
        let Lesson { model, notices, verdict, .. } = self.lesson;
        if !model.is_empty() {
            writeln!(out, "\nModel")?;
            model.iter().try_for_each(|value| writeln!(out, "  {value}"))?;
        }
        notices.iter().try_for_each(|notice| writeln!(out, "\n{notice}"))?;
        if verdict.is_empty() { Ok(()) } else { writeln!(out, "\n{verdict}") }
    }

    fn entry(&self, rule: &str, id: EntryId, marks: &str, out: &mut dyn Write) -> io::Result<()> {
        let entry = self.lesson.entry(id);
        let justification = match entry.origin {
            Origin::Input => "input".into(),
            Origin::Decision => "decision".into(),
            Origin::Deduction => id_set(&entry.justification),
        };
        let (id, level) = (id.to_string(), entry.level.to_string());
        self.row([rule, &id, &entry.text, &justification, &level, marks], out)
    }

    fn row(
        &self,
        [rule, id, text, reason, level, marks]: [&str; 6],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let [ids, texts, reasons] = self.widths;
        let row = format!(
            "{rule:RULE$}  {id:>ids$}  {text:texts$}  {reason:reasons$}  {level:>5}  {marks}"
        );
        writeln!(out, "{}", row.trim_end())
    }

    /// The line below what a phase starts from.
    fn rule_off(&self, out: &mut dyn Write) -> io::Result<()> {
        let width = self.widths.iter().sum::<usize>() + "level".len() + 6;
        writeln!(out, "{:RULE$}  {}", "", "─".repeat(width))
    }
}

/// Breaks prose into lines, and if it can, not inside a formula.
fn wrap(text: &str) -> Vec<String> {
    let is_operator = |word: &str| word.chars().count() == 1 && "←=≠<>≤≥+−∨∧".contains(word);
    let mut phrases: Vec<String> = Vec::new();
    let (mut depth, mut is_bound) = (0_usize, false);
    for word in text.split(' ') {
        match phrases.last_mut() {
            Some(phrase) if (is_bound || is_operator(word)) && fits(phrase, word) => {
                join(phrase, word)
            }
            _ => phrases.push(word.into()),
        }
        depth += word.matches(['(', '[', '{']).count();
        depth = depth.saturating_sub(word.matches([')', ']', '}']).count());
        is_bound = depth > 0 || is_operator(word) || word == "level";
    }
    let mut lines: Vec<String> = Vec::new();
    for phrase in phrases {
        match lines.last_mut() {
            Some(line) if fits(line, &phrase) => join(line, &phrase),
            _ => lines.push(phrase),
        }
    }
    lines
}

fn fits(line: &str, word: &str) -> bool {
    line.chars().count() + word.chars().count() < PROSE
}

fn join(line: &mut String, word: &str) {
    line.push(' ');
    line.push_str(word);
}
