//! The rounds, on jobs that only count.

use super::*;

const MILLION: u64 = 1_000_000;
const ENDLESS: u64 = u64::MAX;

type Counted = Entrant<'static, Result<(), Stop>>;

fn count(watch: &Watch, effort: u64) -> Result<(), Stop> {
    (0..effort / 1000).try_for_each(|_| watch.spend(1000))
}

fn entrant(job: impl Fn(&Watch) -> Result<(), Stop> + Sync + 'static) -> Counted {
    Entrant { job: Box::new(job), head_start: 0, limit: u64::MAX, minor: false }
}

fn needing(effort: u64) -> Counted {
    entrant(move |watch| count(watch, effort))
}

#[test]
fn the_cheapest_job_wins_within_five_times_its_effort() {
    for cheapest in 0..4 {
        let job = |index| needing(if index == cheapest { 100 * MILLION } else { 120 * MILLION });
        let mut entrants: Vec<_> = (0..4).map(job).collect();
        entrants.push(Entrant { minor: true, ..needing(ENDLESS) });
        let watch = Watch::default();
        assert_eq!(share(&watch, &entrants, Result::is_ok).winner, Some(cheapest));
        assert!((400 * MILLION..500 * MILLION).contains(&watch.spent()), "{}", watch.spent());
    }
}

#[test]
fn a_head_start_spares_the_others() {
    let entrants = [Entrant { head_start: 9 * MILLION, ..needing(9 * MILLION) }, needing(0)];
    assert_eq!(share(&Watch::default(), &entrants, Result::is_ok).all, [Some(Ok(())), None]);
}

#[test]
fn no_watch_that_a_job_draws_starves_the_others() {
    let nested =
        |watch: &Watch| share(watch, &[needing(ENDLESS), needing(ENDLESS)], Result::is_ok).stop.map_or(Ok(()), Err);
    let entrants = [
        entrant(|watch| count(&watch.allowing(ENDLESS), ENDLESS)),
        entrant(|watch| (0..ENDLESS).try_for_each(|_| watch.lend(5000, |loan| count(loan, 3000)))),
        entrant(nested),
        needing(5 * MILLION),
    ];
    let results = share(&Watch::default(), &entrants, Result::is_ok);
    assert_eq!(results.winner, Some(3));
    assert_eq!(results.all[..3], [const { Some(Err(Stop::Interrupted)) }; 3]);
}

#[test]
fn the_others_go_on_when_one_drops_out() {
    let entrants =
        [entrant(|_| Err(Stop::Memory(1))), Entrant { limit: MILLION, ..needing(ENDLESS) }, needing(9 * MILLION)];
    let results = share(&Watch::default(), &entrants, Result::is_ok);
    assert_eq!(results.all, [Some(Err(Stop::Memory(1))), Some(Err(Stop::Effort)), Some(Ok(()))]);
}

#[test]
fn the_bound_on_effort_is_for_all_together() {
    let watch = Watch::default().allowing(20 * MILLION);
    let results = share(&watch, &[needing(15 * MILLION), needing(15 * MILLION)], Result::is_ok);
    assert_eq!(results.stop, Some(Stop::Effort));
    assert_eq!(results.winner, None);
}

#[test]
fn a_minor_job_is_not_waited_for() {
    let entrants = [Entrant { minor: true, ..needing(ENDLESS) }, entrant(|_| Err(Stop::Memory(1)))];
    let results = share(&Watch::default(), &entrants, Result::is_ok);
    assert_eq!(results.winner, None);
    assert_eq!(results.all[0], Some(Err(Stop::Effort)));
}

#[test]
#[should_panic(expected = "a bug")]
fn a_panic_surfaces() {
    let entrants = [needing(ENDLESS), entrant(|watch| count(watch, 3 * MILLION).map(|()| panic!("a bug")))];
    share(&Watch::default(), &entrants, Result::is_ok);
}
