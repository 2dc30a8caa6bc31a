//! A DN lies within each of its ancestors, and each reads back as itself.
#![no_main]

use orgline_exchange::Dn;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(dn) = Dn::parse(text) else { return };
    for above in std::iter::successors(Some(dn.clone()), Dn::parent) {
        assert!(dn.is_within(&above));
        assert!(!above.leaf().0.is_empty());
        assert_eq!(Dn::parse(above.as_str()), Some(above));
    }
});
