//! Joins what the parts say of patient, device and findings: of a single value the latest counts,
//! and lists are united.

use std::{
    collections::{HashMap, HashSet},
    fmt::Debug,
};

use sinode_ecg::Patient;

use super::{Part, Placed};
use crate::{Details, Equipment, Report};

/// Refuses parts that name different patients. The message gives away nothing of either.
pub(super) fn check_patient(parts: &[Part]) -> Result<(), String> {
    let differ = |value: fn(&Patient) -> Option<String>| {
        let mut known = parts
            .iter()
            .filter_map(|part| Some((&part.name, value(&part.details.patient)?)));
        let (first, expected) = known.next()?;
        let (other, _) = known.find(|(_, value)| *value != expected)?;
        Some((first, other))
    };
    // A name may be spelled in two ways, so an id that all share settles it.
    let all_have_ids = parts.iter().all(|part| part.details.patient.id.is_some());
    let by_name = || differ(|p| Some(p.name.as_ref()?.to_lowercase()));
    let by_sex = || differ(|p| Some(format!("{:?}", p.sex?)));
    let conflicts = [
        ("id", differ(|p| p.id.clone())),
        ("date of birth", differ(|p| Some(p.birth_date?.to_string()))),
        ("name", by_name().filter(|_| !all_have_ids)),
        ("sex", by_sex().filter(|_| !all_have_ids)),
    ];
    let mut conflicts = conflicts.into_iter();
    match conflicts.find_map(|(what, parts)| Some((what, parts?))) {
        Some((what, (first, other))) => Err(format!(
            "{other} is of another patient than {first}: the {what} differs; \
            join only one patient's recordings"
        )),
        None => Ok(()),
    }
}

/// The devices of all parts, which their leads are made to point to.
pub(super) fn equipment(parts: &mut [Placed]) -> Vec<Equipment> {
    let (mut all, mut indices) = (Vec::new(), HashMap::new());
    for Placed { part, .. } in parts {
        let own = part.details.equipment.drain(..).map(|device| {
            *indices.entry(format!("{device:?}")).or_insert_with(|| {
                all.push(device);
                all.len() - 1
            })
        });
        let own: Vec<_> = own.collect();
        for stretch in part.stretches.iter_mut().flatten() {
            stretch.lead.device = own.get(stretch.lead.device).copied().unwrap_or(0);
        }
    }
    all
}

/// All but the start and the equipment.
pub(super) fn join(parts: Vec<Placed>) -> Details {
    let with_reports = parts.iter().filter(|p| !p.part.details.reports.is_empty());
    let reports_repeat = with_reports.count() > 1;
    let (mut all, mut seen) = (Details::default(), Seen::default());
    for placed in parts {
        let mut own = placed.part.details;
        for alarm_s in &mut own.alarms_s {
            *alarm_s = ((*alarm_s + placed.origin_s) * 1e6).round() / 1e6;
        }
        for measurement in &mut own.measurements {
            let placement = measurement.lead.and_then(|l| *placed.placements.get(l)?);
            measurement.lead = placement.map(|placement| placement.lead);
        }
        macro_rules! take {
            (latest $($($one:ident).+),*; united $($($list:ident).+),*) => {
                $(all.$($one).+ = own.$($one).+.or(all.$($one).+);)*
                $(seen.unite(stringify!($($list).+), &mut all.$($list).+, own.$($list).+);)*
            };
        }
        take! {
            latest patient.id, patient.name, patient.sex, patient.birth_date, patient.address,
                patient.phone, fax, email, race, health.height_cm, health.weight_kg,
                health.hypertension, health.diabetes, health.smoker, health.alcohol,
                health.comments, site, position, blood_pressure, investigator, computer, status;
            united health.history, activities, symptoms, medication, alarms_s, measurements,
                comments
        }
        all.id = all.id.or(own.id);
        all.reports.extend(own.reports);
    }
    if reports_repeat {
        all.reports = one_an_author(all.reports);
    }
    all
}

/// What earlier parts have put in each list.
#[derive(Default)]
struct Seen(HashSet<String>);

impl Seen {
    fn unite<T: Debug>(&mut self, name: impl Debug, all: &mut Vec<T>, own: Vec<T>) {
        let key = |item: &T| format!("{name:?}{item:?}");
        let before = all.len();
        all.extend(own.into_iter().filter(|item| !self.0.contains(&key(item))));
        self.0.extend(all[before..].iter().map(key));
    }
}

/// A report every 30 s becomes one, with the mean heart rate and the latest axis.
fn one_an_author(reports: Vec<Report>) -> Vec<Report> {
    let (mut indices, mut seen) = (HashMap::new(), Seen::default());
    let mut joined: Vec<(Report, Vec<f64>)> = Vec::new();
    for report in reports {
        let key = (report.author.clone(), report.signed_at);
        let index = *indices.entry(key).or_insert(joined.len());
        if index == joined.len() {
            joined.push(Default::default());
        }
        let (all, rates) = &mut joined[index];
        (all.author, all.signed_at) = (report.author, report.signed_at);
        all.axis_degrees = report.axis_degrees.or(all.axis_degrees);
        rates.extend(report.heart_rate_bpm);
        seen.unite(index, &mut all.diagnoses, report.diagnoses);
    }
    let joined = joined.into_iter().map(|(report, rates)| {
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        Report {
            heart_rate_bpm: Some((mean * 10.0).round() / 10.0).filter(|bpm| bpm.is_finite()),
            ..report
        }
    });
    joined.collect()
}
