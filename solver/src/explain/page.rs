//! A lesson as one web page that needs no other file.
//!
//! The lesson goes in as JSON, and the scripts put its words on the page only as text nodes.

use std::io::{self, Write};

use super::lesson::Lesson;

const TEMPLATE: &str = include_str!("page/index.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = concat!(
    "'use strict';\n",
    include_str!("page/lesson.js"),
    include_str!("page/graph.js"),
    include_str!("page/plane.js"),
    include_str!("page/main.js"),
);

pub(crate) fn write(lesson: &Lesson, out: &mut dyn Write) -> io::Result<()> {
    // Without `<`, nothing in a name can end the element that holds the data.
    let data = serde_json::to_string(lesson)?.replace('<', "\\u003c");
    for line in TEMPLATE.lines() {
        match line.trim() {
            "<!-- style -->" => writeln!(out, "<style>\n{STYLE}</style>")?,
            "<!-- lesson -->" => {
                writeln!(out, r#"<script id="lesson" type="application/json">{data}</script>"#)?;
            }
            "<!-- script -->" => writeln!(out, "<script>\n{SCRIPT}</script>")?,
            _ => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}
