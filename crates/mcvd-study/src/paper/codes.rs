//! The codes that the paper compares.

pub(super) const C45: &str = "ckm:4,5";
pub(super) const C45_PLAIN: &str = "ckm:4,5,plain";
pub(super) const C56: &str = "ckm:5,6";
pub(super) const UNCODED: &str = "uncoded";
pub(super) const HAMMING: &str = "repetition:3";
pub(super) const SOCC: &str = "socc:2,1,6";
pub(super) const ISI_FREE: &str = "isi-free:4,2,1";
pub(super) const MTG_3_2: &str = "isi-mtg:3,2";
pub(super) const MTG_4_4: &str = "isi-mtg:4,4";
pub(super) const PROPOSED: &[&str] = &[C45, C56];
pub(super) const EXISTING: &[&str] = &[HAMMING, SOCC, ISI_FREE, MTG_3_2, MTG_4_4];

/// The paper only cites the others, and we could not check ours against their own papers.
pub(super) fn is_checked(spec: &str) -> bool {
    ![SOCC, ISI_FREE, MTG_3_2, MTG_4_4].contains(&spec)
}
