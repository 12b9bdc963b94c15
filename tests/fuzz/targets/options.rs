use bre::{Charset, Options, Syntax};

/// One option for each bit.
pub fn from_bits(bits: u8) -> Options {
    let is_set = |bit: u8| bits >> bit & 1 == 1;
    let mut options = Options::new(if is_set(0) {
        Syntax::Extended
    } else {
        Syntax::Basic
    });
    options.charset = if is_set(1) {
        Charset::utf8()
    } else {
        Charset::bytes()
    };
    options.ignore_case = is_set(2);
    options.multi_line = is_set(3);
    options.minimal_repetitions = is_set(4);
    options.record_separator = is_set(5).then_some(b'\n');
    options.gnu_operators = !is_set(6);
    options.literal_unmatched_close = is_set(7);
    options.work_limit = 1;
    options
}
