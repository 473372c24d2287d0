pub(crate) mod dispatch;
mod least_work;
mod tournament;
