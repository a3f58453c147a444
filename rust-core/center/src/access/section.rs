//! The cards on a patient's page that say who may reach the patient: phones and clinicians.

use jiff::{Timestamp, tz::Offset};
use maud::{Markup, html};

use super::{Role, User, accounts};
use crate::{
    Error,
    app::App,
    store::{Db, args},
};

pub(crate) fn section(app: &App, user: &User, patient: i64) -> Result<Markup, Error> {
    app.store.read(|db| {
        Ok(html! { div.columns #care { (phones(db, user, patient)?) (clinicians(db, user, patient)?) } })
    })
}

fn phones(db: &Db, user: &User, patient: i64) -> Result<Markup, Error> {
    let phones: Vec<(i64, String, Timestamp, bool)> = db.rows(
        "SELECT id, name, registered_at, revoked_at IS NOT NULL FROM devices
         WHERE patient_id = ?1 ORDER BY id DESC",
        args![patient],
        |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?, row.get(3)?)),
    )?;
    Ok(html! {
        section.card.stack.top-aligned {
            h2 { "Enrolled phones" }
            @if phones.is_empty() { p.hint { "None, so no alarm can come from this patient." } }
            ol.rows {
                @for (id, name, since, revoked) in phones {
                    li {
                        span { (name) " " small { "enrolled " (Offset::UTC.to_datetime(since).strftime("%-d %b %Y")) } }
                        @if revoked { span.tag { "revoked" } } @else {
                            details {
                                summary { "Revoke" }
                                form.fields method="post" action={ "/devices/" (id) "/revoke" } {
                                    (user.form_field())
                                    p.hint { "Its alarms will be refused until it is enrolled again." }
                                    button.button { "Revoke this phone" }
                                }
                            }
                        }
                    }
                }
            }
            form method="post" action={ "/patients/" (patient) "/enrolment" } {
                (user.form_field())
                button.button { "Enrol a phone" }
            }
        }
    })
}

fn clinicians(db: &Db, user: &User, patient: i64) -> Result<Markup, Error> {
    let sql = "SELECT user_id FROM care WHERE patient_id = ?1";
    let ids: Vec<i64> = db.rows(sql, args![patient], |row| row.get(0))?;
    let accounts = accounts::all(db)?.into_iter();
    let (assigned, mut others): (Vec<_>, Vec<_>) = accounts.partition(|it| ids.contains(&it.id));
    others.retain(|it| it.role == Role::Clinician && !it.disabled);
    let action = format!("/patients/{patient}/clinicians");
    Ok(html! {
        section.card.stack.top-aligned {
            h2 { "Clinicians" }
            @if assigned.iter().all(|it| it.disabled) {
                p.hint { "Only administrators see this patient's alarms." }
            }
            ol.rows {
                @for account in assigned {
                    li {
                        span { (account.name) @if account.disabled { " " span.tag.warn { "disabled" } } }
                        @if user.is_administrator {
                            form method="post" action=(action) {
                                (user.form_field())
                                input type="hidden" name="user" value=(account.id);
                                button.button name="remove" value="true" aria-label={ "Remove " (account.name) } { "Remove" }
                            }
                        }
                    }
                }
            }
            @if user.is_administrator {
                @if !others.is_empty() {
                    form.fields method="post" action=(action) {
                        (user.form_field())
                        label {
                            "Clinician"
                            select name="user" { @for it in others { option value=(it.id) { (it.name) } } }
                        }
                        button.button { "Assign" }
                    }
                }
                p {
                    a href={ "/patients/" (patient) "/edit" } { "Edit patient" } " · "
                    a href={ "/audit?patient=" (patient) } { "Audit log" }
                }
            }
        }
    })
}
