pub(crate) mod lag;
