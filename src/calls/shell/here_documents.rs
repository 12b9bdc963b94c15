//! Here-documents, which are text, but for the substitutions in those that are expanded.

use super::scanner::{DEEPEST, HereDocument, Scanner};
use crate::calls::text::{Text, count, line_end};

/// Looking for an end that is not there takes a pass over the rest of the text.
const MOST_ENDLESS: usize = 8;

impl Scanner<'_, '_> {
    /// Passes over those that begin here, at the start of a line. A `<<` whose delimiter never comes
    /// is taken to have meant something else.
    pub fn pass_here_documents(&mut self) {
        for document in std::mem::take(&mut self.here_documents) {
            if self.endless_documents == MOST_ENDLESS {
                return;
            }
            let Some(end) = self.start_of_delimiter(&document) else {
                self.endless_documents += 1;
                continue;
            };
            if document.is_expanded && self.depth < DEEPEST {
                let mut body = Scanner::new(self.text, self.at, self.depth + 1, self.finder);
                body.bytes = &self.bytes[..end];
                body.expand(None, &mut Text::default());
            }
            self.at = self.bytes.len().min(line_end(self.bytes, end) + 1);
        }
    }

    fn start_of_delimiter(&self, document: &HereDocument) -> Option<usize> {
        let mut start = self.at;
        while start < self.bytes.len() {
            let end = line_end(self.bytes, start);
            let line = &self.bytes[start..end];
            if line[count(line, |byte| document.strips_tabs && byte == b'\t')..]
                == document.delimiter
            {
                return Some(start);
            }
            start = end + 1;
        }
        None
    }
}
