//! Where a dry run keeps the texts that it will need again: in memory at first, then in a file that
//! has no name.

use super::temporary::{Temporary, in_temporary_folder};
use crate::system::files;
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// Small runs then need no writable folder, and large ones no more memory.
const MOST_IN_MEMORY: usize = 1 << 20;

/// It only grows. The file, if there is one, holds what follows the memory.
#[derive(Default)]
pub struct Spool {
    memory: Vec<u8>,
    file: Option<Temporary>,
    pub length: u64,
}

impl Spool {
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.file.is_none() && self.memory.len() + bytes.len() > MOST_IN_MEMORY {
            // Where none can be made, the memory has to do.
            self.file = Temporary::named(&in_temporary_folder()).ok();
            self.file.iter_mut().for_each(Temporary::unlink);
        }
        match &self.file {
            Some(spill) => {
                files::write_all_at(&spill.file, bytes, self.length - self.memory.len() as u64)?
            }
            None => self.memory.extend_from_slice(bytes),
        }
        self.length += bytes.len() as u64;
        Ok(())
    }

    fn read_at(&self, room: &mut [u8], offset: u64) -> io::Result<usize> {
        match (offset.checked_sub(self.memory.len() as u64), &self.file) {
            (None, _) => (&self.memory[offset as usize..]).read(room),
            (Some(offset), Some(spill)) => files::read_at(&spill.file, room, offset),
            (Some(_), None) => Ok(0),
        }
    }
}

/// What is left to read of a file's text. Each clone has its own place in it.
#[derive(Clone)]
pub enum Text {
    OnDisk(Arc<File>, u64),
    Spooled(Rc<RefCell<Spool>>, Range<u64>),
}

impl Read for Text {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let (length, offset) = match self {
            Self::OnDisk(file, offset) => (files::read_at(file, room, *offset)?, offset),
            Self::Spooled(spool, rest) => {
                let wanted = (rest.end - rest.start).min(room.len() as u64) as usize;
                let length = spool.borrow().read_at(&mut room[..wanted], rest.start)?;
                (length, &mut rest.start)
            }
        };
        *offset += length as u64;
        Ok(length)
    }
}
