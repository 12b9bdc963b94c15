//! Findings as a log in SARIF 2.1.0, which services for code scanning take.

use super::code::{Code, Severity};
use super::finding::Finding;
use super::site::Site;
use crate::text::json;
use serde_json::{Value, json};

/// `is_complete` is whether every file could be read.
pub fn log(findings: &[Finding<Site>], is_complete: bool) -> Vec<u8> {
    let rule = |&code: &Code| {
        json!({
            "id": code.name(),
            "shortDescription": { "text": plain(code.summary()) },
            "defaultConfiguration": { "level": level(code) },
            "properties": { "tags": [code.severity().name()] },
        })
    };
    json::line(&json!({
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": {
                "name": env!("CARGO_PKG_NAME"),
                "version": env!("CARGO_PKG_VERSION"),
                "rules": Value::from_iter(Code::ALL.iter().map(rule)),
            } },
            "invocations": [{ "executionSuccessful": is_complete }],
            "columnKind": "unicodeCodePoints",
            "results": Value::from_iter(findings.iter().map(result)),
        }],
    }))
}

pub fn level(code: Code) -> &'static str {
    match code.severity() {
        Severity::Portability => "warning",
        Severity::Mistake => "error",
    }
}

/// The message and the fix as one text.
pub fn advice(finding: &Finding<Site>) -> Vec<u8> {
    let fix = finding.fix.map(|fix| format!(". Instead: {fix}"));
    [&finding.message, fix.unwrap_or_default().as_bytes()].concat()
}

fn result(finding: &Finding<Site>) -> Value {
    let Finding { code, at, .. } = finding;
    json!({
        "ruleId": code.name(),
        "ruleIndex": *code as usize,
        "level": level(*code),
        "message": { "text": plain(&json::readable(&advice(finding))) },
        "locations": [{ "physicalLocation": {
            "artifactLocation": { "uri": uri(at.path()) },
            "region": {
                "startLine": at.line,
                "startColumn": at.characters.start,
                "endColumn": at.characters.end,
            },
        } }],
    })
}

/// In a message, `{0}` is a placeholder and `[text](target)` a link.
fn plain(text: &str) -> String {
    let text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text.replace('\\', r"\\")
            .replace('[', r"\[")
            .replace(']', r"\]")
    } else {
        text
    }
}

fn uri(file: &[u8]) -> String {
    let mut uri = String::from(if file.starts_with(b"/") {
        "file://"
    } else {
        ""
    });
    for &byte in file {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}
