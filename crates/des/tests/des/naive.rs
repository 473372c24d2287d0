//! A replay that shares no idea with the real one: exact fractions, and a look at every job at every event.

use num_rational::BigRational;
use num_traits::{One, Zero};

pub type Exact = BigRational;

#[derive(Clone, Debug)]
pub struct Job {
    pub id: usize,
    pub arrival: Exact,
    pub size: Exact,
    pub estimate: Exact,
    pub done: Exact,
    pub energy: Exact,
    pub service: Exact,
    pub departure: Exact,
}

#[derive(Clone, Debug)]
pub struct Policy {
    pub scheduler: &'static str,
    /// Any scheduler that has no twin of its own.
    pub shadow: Option<&'static str>,
    pub levels: Vec<Exact>,
    pub switch_time: Exact,
    pub cores: usize,
    pub period: Exact,
    pub delay: Exact,
}

struct Queue {
    scheduler: &'static str,
    jobs: Vec<Job>,
    gone: Vec<Job>,
    cores: usize,
    /// The share of a core that each job has.
    shares: Vec<Exact>,
    /// Under SJF, the jobs that may not be preempted.
    started: Vec<usize>,
}

impl Queue {
    fn new(scheduler: &'static str, cores: usize) -> Self {
        Self { scheduler, cores, jobs: Vec::new(), gone: Vec::new(), shares: Vec::new(), started: Vec::new() }
    }

    /// Jobs of the lowest rank are served.
    fn rank(&self, job: &Job, twin: Option<&Queue>) -> (bool, Exact) {
        let in_twin = || match twin.unwrap().jobs.iter().find(|other| other.id == job.id) {
            Some(other) => (true, &other.size - &other.done),
            None if self.scheduler == "psbs" => (false, Exact::zero()),
            None => {
                (false, twin.unwrap().gone.iter().find(|other| other.id == job.id).unwrap().departure.clone())
            }
        };
        match self.scheduler {
            "fcfs" | "ps" => (true, Exact::zero()),
            "sjf" => (!self.started.contains(&job.id), job.estimate.clone()),
            "lcfs" => (true, -&job.arrival),
            "srpt" => (true, &job.estimate - &job.done),
            "lrpt" => (true, &job.done - &job.estimate),
            "las" => (true, job.done.clone()),
            _ => in_twin(),
        }
    }

    /// Chooses whom to serve, and returns the work until that may change.
    fn choose(&mut self, twin: Option<&Queue>) -> Option<Exact> {
        let ranks: Vec<_> = self.jobs.iter().map(|job| self.rank(job, twin)).collect();
        let lowest = ranks.iter().min()?;
        let levelled = ["las", "lrpt"].contains(&self.scheduler);
        let sharing = levelled || self.scheduler == "ps" || (self.scheduler == "psbs" && !lowest.0);
        let mut served: Vec<_> = (0..ranks.len()).collect();
        served.sort_by_key(|&place| &ranks[place]);
        served.truncate(if sharing {
            ranks.iter().filter(|rank| *rank == lowest).count()
        } else {
            self.cores
        });
        let count = Exact::new(served.len().into(), served.len().min(self.cores).into());
        self.shares = (0..ranks.len())
            .map(|place| if served.contains(&place) { count.recip() } else { Exact::zero() })
            .collect();
        self.started = served.iter().map(|&place| self.jobs[place].id).collect();
        let finishes = served.iter().map(|&place| &self.jobs[place].size - &self.jobs[place].done);
        let catches_up =
            ranks.iter().filter(|rank| levelled && *rank > lowest).map(|rank| &rank.1 - &lowest.1);
        Some(finishes.chain(catches_up).min()? * count)
    }

    fn serve(&mut self, time: &Exact, speed: &Exact, then: &Exact) {
        for (mut job, share) in std::mem::take(&mut self.jobs).into_iter().zip(&self.shares) {
            job.done += share * time * speed;
            job.service += share * time;
            job.energy += share * time * speed * speed / Exact::from_integer(self.cores.into());
            job.departure = then.clone();
            (if job.done == job.size && !share.is_zero() { &mut self.gone } else { &mut self.jobs })
                .push(job);
        }
    }
}

struct Server {
    policy: Policy,
    real: Queue,
    shadow: Option<Queue>,
    twin: Option<Box<Server>>,
    speed: Exact,
    pause: Exact,
    now: Exact,
    /// Every speed that has been asked for and is not yet in force, with the time at which it will be.
    orders: Vec<(Exact, Exact)>,
}

impl Server {
    fn new(policy: &Policy) -> Self {
        let twin = ["fsp", "psbs"].contains(&policy.scheduler);
        Self {
            policy: policy.clone(),
            real: Queue::new(policy.scheduler, policy.cores),
            shadow: policy.shadow.map(|shadow| Queue::new(shadow, 1)),
            twin: twin
                .then(|| Box::new(Self::new(&Policy { scheduler: "ps", shadow: None, ..policy.clone() }))),
            speed: policy.levels[0].clone(),
            pause: Exact::zero(),
            now: Exact::zero(),
            orders: Vec::new(),
        }
    }

    fn admit(&mut self, job: &Job) {
        self.real.jobs.push(job.clone());
        self.shadow.iter_mut().for_each(|shadow| shadow.jobs.push(job.clone()));
        self.twin.iter_mut().for_each(|twin| twin.admit(&Job { size: job.estimate.clone(), ..job.clone() }));
    }

    /// Chooses the speed and whom to serve, and returns the time until the next event.
    fn choose(&mut self) -> Option<Exact> {
        let count = self.shadow.as_ref().unwrap_or(&self.real).jobs.len();
        let Policy { levels, period, delay, .. } = &self.policy;
        let since_look = if period.is_zero() { Exact::zero() } else { &self.now % period };
        if since_look.is_zero() {
            self.orders.push((&self.now + delay, levels[count.clamp(1, levels.len()) - 1].clone()));
        }
        let in_force = self.orders.extract_if(.., |(time, _)| *time == self.now).last();
        if let Some((_, speed)) = in_force.filter(|(_, speed)| *speed != self.speed) {
            (self.speed, self.pause) = (speed, self.policy.switch_time.clone());
        }
        let next_look = (!period.is_zero()).then(|| period - since_look);
        let next_order = self.orders.first().map(|(time, _)| time - &self.now);
        let in_twin = self.twin.as_mut().and_then(|twin| twin.choose());
        let real = self.real.choose(self.twin.as_ref().map(|twin| &twin.real));
        let work = real.into_iter().chain(self.shadow.as_mut().and_then(|shadow| shadow.choose(None))).min();
        let own =
            if self.pause.is_zero() { work.map(|work| work / &self.speed) } else { Some(self.pause.clone()) };
        [own, in_twin, next_look, next_order].into_iter().flatten().min()
    }

    fn run(&mut self, time: &Exact, then: &Exact) {
        self.now = then.clone();
        self.twin.iter_mut().for_each(|twin| twin.run(time, then));
        if self.pause.is_zero() {
            self.shadow
                .iter_mut()
                .chain([&mut self.real])
                .for_each(|queue| queue.serve(time, &self.speed, then));
        } else {
            self.pause -= time;
        }
    }
}

/// The jobs of (arrival, size, estimate), after a replay.
pub fn replay(jobs: &[[Exact; 3]], policy: &Policy) -> Vec<Job> {
    let (mut server, mut now, mut next) = (Server::new(policy), Exact::zero(), 0);
    while server.real.gone.len() < jobs.len() {
        while let Some([arrival, size, estimate]) = jobs.get(next).filter(|job| job[0] == now).cloned() {
            let [done, energy, service, departure] = std::array::from_fn(|_| Exact::zero());
            server.admit(&Job { id: next, arrival, size, estimate, done, energy, service, departure });
            next += 1;
        }
        let to_arrival = jobs.get(next).map(|job| &job[0] - &now);
        let time = server.choose().into_iter().chain(to_arrival).min().unwrap_or_else(Exact::one);
        now += &time;
        server.run(&time, &now);
    }
    server.real.gone.sort_by_key(|job| job.id);
    server.real.gone
}
