//! The words that give a column's meaning away, in lower case and without accents.

/// When a job came, beyond doubt.
pub(crate) const ARRIVAL: &str = "arrival arrivals arrive arrived submit submitted submission enqueue enqueued \
    arrivee ankunft ankunftszeit llegada";
/// When something happened.
pub(crate) const MOMENT: &str = "timestamp time ts t datetime date epoch unix unixtime when created received \
    queued release msec stamp zeit zeitpunkt zeitstempel datum uhrzeit heure fecha hora";
pub(crate) const START: &str = "start started starttime begin began beginn debut inicio";
pub(crate) const END: &str = "end ended endtime finish finished stop stopped completed completion done \
    departure ende fin updated";
pub(crate) const GAP: &str = "interarrival interarrivals inter iat gap gaps";
/// The work that a job brings.
pub(crate) const WORK: &str = "size sizes work service demand duration dur elapsed runtime run exec execution \
    processing cpu cputime walltime burst taken dauer duree duracion taille grosse groesse";
/// Things that grow with the work.
pub(crate) const AMOUNT: &str = "bytes byte tokens token length len lens cost cycles instructions flops";
/// Times that include waiting, and so are sizes only if nothing better is there.
pub(crate) const DELAY: &str = "latency response rt took";
/// Differences between two times, whatever else the name says: an arrival delay is no arrival.
pub(crate) const LAG: &str = "delay lag jitter skew drift lateness diff latency wait waiting";
/// Numbers that are neither times nor sizes.
pub(crate) const LABEL: &str = "id ids jobid index idx unnamed no nr number row seq status code port pid uid user \
    priority class version level wait waiting deadline limit timeout estimate estimated guess predicted requested";
pub(crate) const FREQUENCY: &str =
    "frequency frequencies freq clock clk speed speeds f frequenz takt frequence frecuencia";
pub(crate) const POWER: &str = "power pwr p busy consumption draw leistung puissance potencia";
pub(crate) const IDLE: &str = "idle idlepower leerlauf repos";

/// The words for what a unit of time can measure.
pub(super) const TIMED: [&str; 7] = [ARRIVAL, MOMENT, START, END, GAP, WORK, DELAY];
