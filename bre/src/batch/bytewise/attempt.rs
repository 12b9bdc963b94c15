//! The ways to try a bytewise pattern at one place. Each is told the place and the earliest start allowed.

use super::boundary::{Boundary, Undecided};
use super::compile::Bytewise;
use crate::Span;

pub(super) type Found = Result<Option<Span>, Undecided>;

impl Bytewise {
    #[inline]
    pub(super) fn match_at(&self, text: &[u8], start: usize, from: usize) -> Found {
        if self.head_at(text, start, from)?.is_none()
            || !Boundary::holds(&self.before, text.get(start.wrapping_sub(1)))?
        {
            return Ok(None);
        }
        match self.run_after_known_head(text, start, from)? {
            Some(span) if Boundary::holds(&self.after, text.get(span.end))? => Ok(Some(span)),
            _ => Ok(None),
        }
    }

    #[inline]
    pub(super) fn head_at(&self, text: &[u8], start: usize, _from: usize) -> Found {
        let span = start..start + self.width;
        // Each byte's bit has been shifted down to the lowest place once all have been seen.
        let fits = |bytes: &[u8]| {
            let bits = |fits, &byte| fits >> 1 & self.head[usize::from(byte)];
            bytes.iter().rev().fold(u32::MAX, bits) & 1 == 1
        };
        Ok(text.get(span.clone()).is_some_and(fits).then_some(span))
    }

    #[inline]
    pub(super) fn known_head(&self, _text: &[u8], start: usize, _from: usize) -> Found {
        Ok(Some(start..start + self.width))
    }

    #[inline(always)]
    pub(super) fn run_after_known_head(&self, text: &[u8], start: usize, _from: usize) -> Found {
        let head_end = start + self.width;
        let Some((class, times)) = &self.run else {
            return Ok(Some(start..head_end));
        };
        let end = class.take_narrow(text, head_end, times.most());
        let is_before_wide = text.get(end).is_some_and(|byte| !byte.is_ascii());
        if is_before_wide && !class.is_narrow() && end - head_end < times.most() {
            return Err(Undecided);
        }
        Ok((end - head_end >= times.required).then_some(start..end))
    }

    /// The longest run that ends at `end`.
    #[inline(always)]
    pub(super) fn run_up_to(&self, text: &[u8], end: usize, from: usize) -> Found {
        let Some((class, times)) = &self.run else {
            return Ok(Some(end..end));
        };
        let mut start = end;
        for &byte in text[from.max(end.saturating_sub(times.most()))..end]
            .iter()
            .rev()
        {
            if !class.has_narrow(byte) {
                if !class.is_narrow() && !byte.is_ascii() {
                    return Err(Undecided);
                }
                break;
            }
            start -= 1;
        }
        Ok((end - start >= times.required).then_some(start..end))
    }
}
