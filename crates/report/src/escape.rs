//! Keeps text as text in a terminal and in markup.

/// Whether a character can move the cursor, reorder what is shown, or make XML ill-formed.
fn is_control(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// One line of text, with control characters spelled out (`\n`, `\u{1b}`).
pub(crate) fn visible(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        if is_control(character) {
            out.extend(character.escape_default());
        } else {
            out.push(character);
        }
    }
    out
}

/// One line of text for an HTML or SVG element, or for a quoted attribute.
pub(crate) fn markup(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in visible(text).chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\'' => out.push_str("&#39;"),
            other => out.push(other),
        }
    }
    out
}

/// Like [`markup`], with what lies between two backticks set as code. A backtick without a partner stays.
pub(crate) fn prose(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some((before, (code, after))) =
        rest.split_once('`').and_then(|(before, after)| Some((before, after.split_once('`')?)))
    {
        put!(out, "{}<code>{}</code>", markup(before), markup(code));
        rest = after;
    }
    out + &markup(rest)
}

/// Escapes each line, and keeps the breaks between them.
pub(crate) fn by_line(text: &str, escape: impl Fn(&str) -> String) -> String {
    text.lines().map(escape).collect::<Vec<_>>().join("\n")
}
