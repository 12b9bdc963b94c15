//! Reads the files that a command line names, other than its inputs.

use crate::diagnostics::{Operation, Result};
use crate::system::stopping::read_to_end;
use crate::system::{Access, files, streams};
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::rc::Rc;

/// A pipe can be read only once, and a command line may be read twice, so the texts are kept.
#[derive(Default)]
pub struct Sources(BTreeMap<Vec<u8>, Rc<[u8]>>);

impl Sources {
    /// The whole of a file, or of standard input for `-`.
    pub fn read(&mut self, name: &[u8]) -> Result<Vec<u8>> {
        if !is_read_once(name) {
            return read_file(name).map_err(Operation::Open.on(name));
        }
        Ok(self.keep(name)?.to_vec())
    }

    fn keep(&mut self, name: &[u8]) -> Result<Rc<[u8]>> {
        if let Some(text) = self.0.get(name) {
            return Ok(Rc::clone(text));
        }
        let mut text = Vec::new();
        let read = if name == b"-" {
            io::stdin().read_to_end(&mut text).map(|_| text)
        } else {
            read_file(name)
        };
        let text = read.map_err(Operation::Open.on(name))?.into();
        Ok(Rc::clone(self.0.entry(name.to_vec()).or_insert(text)))
    }
}

fn read_file(name: &[u8]) -> io::Result<Vec<u8>> {
    let (file, mut text) = (files::open(name, Access::Read)?, Vec::new());
    if streams::can_seek(&file) {
        (&file).read_to_end(&mut text)?;
        return Ok(text);
    }
    // It may be a console.
    read_to_end(|room| streams::read(&file, room))
}

fn is_read_once(name: &[u8]) -> bool {
    name == b"-" || files::status_of(name).is_ok_and(|file| file.is_special())
}
