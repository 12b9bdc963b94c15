//! Any pattern is either refused with a span inside it, or read as tokens that cover it.

#![no_main]

mod options;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&bits, pattern)) = data.split_first() else {
        return;
    };
    match bre::Regex::new(pattern, &options::from_bits(bits)) {
        Err(error) => assert!(pattern.get(error.span()).is_some()),
        Ok(regex) => {
            let follow =
                |at, token: bre::trace::Token| (token.span.start == at).then_some(token.span.end);
            assert_eq!(
                regex.tokens().into_iter().try_fold(0, follow),
                Some(pattern.len())
            );
        }
    }
});
