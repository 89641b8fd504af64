//! The justification graph of a whole lesson, for Graphviz.
//!
//! An arrow leads from each assignment to those that it justifies, and to each conflict that it
//! starts out in. Decisions have a double border, and what was undone is dashed.

use std::io::{self, Write};

use super::lesson::{Lesson, Origin};

pub(crate) fn write(lesson: &Lesson, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph justifications {{")?;
    writeln!(out, "  label={}; labelloc=t;", quote(&[&lesson.title, &lesson.verdict]))?;
    writeln!(out, "  node [shape=box];")?;
    for (id, entry) in lesson.entries.iter().enumerate() {
        let rule = lesson.steps[entry.added].rule;
        let (text, note) =
            (format!("{id}: {}", entry.text), format!("{rule:?}, level {}", entry.level));
        let border = if entry.origin == Origin::Decision { ", peripheries=2" } else { "" };
        let style = if entry.removed.is_some() { ", style=dashed" } else { "" };
        writeln!(out, "  a{id} [label={}{border}{style}];", quote(&[&text, &note]))?;
        entry.justification.iter().try_for_each(|from| writeln!(out, "  a{from} -> a{id};"))?;
    }
    for step in &lesson.steps {
        let Some(conflict) = step.conflict.as_ref().filter(|it| it.resolved.is_none()) else {
            continue;
        };
        let name = &conflict.name;
        let label = quote(&[&format!("conflict {name}"), &format!("level {}", conflict.level)]);
        writeln!(out, "  {name} [label={label}, shape=octagon, style=bold];")?;
        conflict.members.iter().try_for_each(|from| writeln!(out, "  a{from} -> {name};"))?;
    }
    writeln!(out, "}}")
}

/// A label of these lines, in which Graphviz finds no escape or entity of the user's.
fn quote(lines: &[&str]) -> String {
    let escape = |line: &&str| line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join(r"\n"))
}
