## Reasons: what the engine refuses. Tablets carry these too

refusal-out-of-range = out of range: { $field }
refusal-not-passable = no train can pass between { $one } and { $other } at node { $node }
refusal-unknown-loco = locomotive { $loco } has not been heard of
refusal-unknown-person = nobody named { $name } is being followed
refusal-is-between = { $name } is between vehicles, and only they can release the train
refusal-too-many-people = { $count } people are being followed already
refusal-unknown-site = there is no work site { $name }
refusal-unknown-danger = there is no danger { $name }
refusal-unknown-torpedo = no torpedo { $torpedo } is parked
refusal-too-far = locomotive { $loco } is nowhere near zone { $zone }
refusal-unknown-detector = the yard has no detector { $detector }
refusal-unknown-crossing = the yard has no crossing { $crossing } with detectors
refusal-no-such-alert = there is no such alert
refusal-too-many-trains = { $count } trains are being followed already
refusal-too-many-parked = { $count } cars are parked already
refusal-foreign = the state is of another yard, time or release
refusal-may-not-order = { $name } may not order that
refusal-moving = { $loco } is moving
refusal-lookup-zone = the yard has no zone { $zone }
refusal-lookup-node = the yard has no node { $node }
refusal-lookup-not-an-end = node { $node } is not an end of zone { $zone }
refusal-lookup-off-zone = offset { $offset } m is off zone { $zone }, which is { $length } m long
refusal-report-version = crossing { $crossing } reports in version { $version }, and this release knows version { $known }
refusal-report-layout = crossing { $crossing } runs on a yard file with other detectors or crossings
refusal-not-in-register = the register has no torpedo { $torpedo }
refusal-not-in-train = torpedo { $torpedo } is not in this train
refusal-not-touching = the train has not stopped against torpedo { $torpedo }
refusal-not-a-number = { $torpedo } cannot be a torpedo's number: it needs 1 to 64 characters, and must not be a name, a slash and digits
refusal-train-full = a train in this yard has at most { $count } cars
refusal-no-room-for-record = the register keeps records of at most { $count } torpedoes

## Why a request to the gateway is refused

request-outdated-draft = another version of the yard was made live after this draft was begun; discard it, and start again from that one
request-vehicles-lost = the yard has no track for { $list }; first move them, remove them or sign them off
request-restriction-lost = first reopen the closed or slowed track, and lift any limit on it
request-wrong-password = wrong name or password
request-wrong-code = that code is wrong, used or out of date
request-too-many-attempts = too many failed attempts; wait a minute
request-failed = it could not be done: { $cause }
request-password-length = a password has { $least } to { $most } characters
request-tablet-name = names that start with tablet- are kept for tablets
request-account-role = an account is a supervisor, a viewer or an MES
request-last-supervisor = that is the last supervisor; add another first
request-device-rights = a device needs a source, or the right to read
request-unknown-account = there is no account { $name }
request-unknown-tablet = there is no tablet { $name }
request-unknown-device = there is no device { $name }
request-name-rule = a name has 1 to { $most } characters, no : or /, no dot in front and no space at either end
request-limit-reached = the limit of { $most } has been reached
request-not-a-source = { $source } is not a source, such as loco/210, switch/a, switch/+, detector/C1, plant/BF1, torpedo/+, dispatch/+, crossing/C or controller/C
request-not-recorded = it is in force, but not yet recorded, and a restart may undo it: { $cause }
request-planner-busy = another plan is being made; try again in a moment
request-no-draft = there is no draft to release
request-draft-outdated = a track has closed or a torpedo has moved since this draft was made; make the plan again
request-plan-in-force = a plan is still in force; end it first
request-draft-of-old-yard = the yard has changed since the draft was made
request-no-plan = no plan is in force
request-not-permitted = { $name } may not do that
request-not-logged-in = log in, or enrol this tablet
request-unknown-stop-mark = the yard has no such stop mark
request-nothing-learned = nothing has been learned of { $loco } yet
request-span-backward = the span ends before it starts
request-span-too-long = the span has over { $most } entries; choose a shorter one
request-outside-journal = the journal runs only from { $first } to { $last }
request-span-over-yard-change = the yard changed at { $time }; export each side of that by itself
request-speaks-for-another = { $name } does not speak for { $loco }
request-unknown-detector = the yard has no such detector
request-unknown-yard-version = the journal has no such version of the yard
request-unknown-table = the tables are { $list } and { $last }
request-bad-time = { $name }: { $text } is not an RFC 3339 time, such as 2026-03-02T08:00:00Z
request-implausible-arrival = out of range: error_m (±100) or accuracy_m (0 to 1000)
request-demo-is-local = the demo answers only as localhost
request-use-https = use https
request-other-site = pages from other sites may not use this gateway
request-stopping = the gateway is stopping
request-unreadable = { $detail }
request-internal-error = { $detail }
request-limit-above-own = a limit of { $kmh } km/h would not apply, because this track's own is { $own } km/h
request-still-reports = { $loco } still reports, so it would come back at once without its consist. Switch its receiver off first
request-person-reports = { $name } still reports, and can sign off on their own phone
request-unknown-incident = the journal has no such alert. It may be older than the journal keeps
request-no-held-log = no log is held for this incident
request-incident-not-over = the incident is still being recorded. Hold it once it is over
request-too-many-held = { $most } incidents are held already. End a hold first
request-note-length = a note must have from 1 to { $most } characters
request-cars-in-the-way = the plan has to go round the parked cars { $list }

## Reasons: alarms for the supervisor

alarm-no-broker = no MQTT broker
alarm-slow-disk = the disk is too slow
alarm-certificate = the certificate is valid only until { $time }
alarm-brakes = the brakes are getting worse on { $locos }
alarm-clock-ahead = the system clock is { $seconds } s ahead of the gateway's. Warnings are not affected, but recorded times differ by that much
alarm-clock-behind = the system clock is { $seconds } s behind the gateway's. Warnings are not affected, but recorded times differ by that much
alarm-yard-not-live = the yard file is not live
alarm-no-track-for = it has no track for { $cars }; move or remove them, and start again
alarm-plan-lost = the plan in force has been lost; release another
alarm-plan-file-missing = its file is missing, and the journal may be an older copy
alarm-plan-misfit = it does not fit the new yard
alarm-plan-from-journal = the plan in force was taken from the journal; check it
alarm-plan-not-saved = the plan will not outlast a restart
alarm-no-replan = the transfers cannot be replanned
alarm-dispatch-failed = dispatch failed
alarm-webhook-fails = messages do not reach the webhook
alarm-webhook-queue-full = too many are waiting, and the newest are dropped
alarm-may-be-coupled = { $other } drew away from { $torpedo } and has not said whether it is coupled
alarm-may-be-left = { $other } has not said whether it left { $torpedo } where its job says
alarm-may-be-another = { $torpedo } may be { $other }, which the register still has where it was
alarm-place-unsure = it is not certain that { $torpedo } was left on { $other }
alarm-no-place = { $other } left { $torpedo }, which could not be placed, so nobody is warned of it
alarm-relining-due = { $torpedo } is due for relining, after { $trips } trips and { $tonnes } t
alarm-more-torpedoes = more torpedoes need attention: { $count }
alarm-register-full = the torpedo register has reached a limit, and takes no new car
alarm-most-parked = { $count } cars are parked
alarm-most-records = { $count } torpedoes have a record
alarm-most-left = { $loco } has left { $count } cars
alarm-plan-disagrees = the plan and the torpedo register disagree
alarm-shortfalls = not everything can be done as ordered
alarm-job-declined = a driver cannot do the job, and stands until you put the locomotive back to work
alarm-not-released = a plant has not released its torpedo, half an hour after its time
alarm-and-more = and { $count } more
alarm-torpedo-elsewhere = the plan has { $torpedo } on { $planned }, and cannot take it to be where the register has it
alarm-torpedo-stray = { $torpedo } is parked outside every plant and siding, and is left out of the plan; correct its place, move it or take it out of service
alarm-person-silent = { $name } has fallen silent on the track; find them, and then sign them off
alarm-person-calls = { $name } has called an emergency stop
alarm-rolling = { $name } has started to move by itself
alarm-site-requested = { $name } asks for a work site
alarm-site-overdue = the work site of { $name } is past its expected end
alarm-left-foul = { $name } stands inside the clearance of { $place }
alarm-left-on-crossing = { $name } stands on crossing { $place }
alarm-unknown-vehicle = detector { $name } has seen a vehicle where no train is
alarm-derailment = { $name } is tilted, and may be derailed
alarm-lost-switch = switch { $name } has lost its position
alarm-parted = { $name } has parted from { $loco }
alarm-wrong-consist = the tag of { $name } shows that the consist of { $loco } was wrong

## Changes of access. The journal keeps the English, by which they are recognised

change-first-supervisor = made { $name } the first supervisor
change-account-set = set account { $name }
change-password-set = changed the password of { $name }
change-account-removed = removed account { $name }
change-code-issued = issued an enrolment code for locomotive { $name }
change-phone-code-issued = issued an enrolment code for the phone of { $name }
change-tablet-enrolled = enrolled a tablet
change-device-set = set device { $name }
change-device-revoked = revoked device { $name }
change-tablet-revoked = revoked { $name }
change-file-changed = took over a change to access.json

## The text of a webhook's messages

webhook-warning = Warning for { $loco }: { $alert }
webhook-crossing = Crossing { $crossing } has failed
webhook-alarm = Alarm: { $cause }
webhook-ended = Ended. { $text }

## Reasons: why a tracker is refused
request-unknown-tracker = no device has that name and password
request-tracker-sources = { $name } must speak for exactly one locomotive, person or torpedo

## Damage, backups and limits

alarm-damaged = { $name } was damaged; check the works
alarm-journal-damaged = the journal was damaged, and has been set aside with its replay
alarm-journal-behind = the journal has lost its latest entries
alarm-state-unreadable = the journal could not be read
alarm-state-from-copy = closures, torpedoes and the yard are from the last good copy, of { $time }; check them
alarm-state-may-be-lost = closures, limits and torpedoes may be missing; check the whole works
alarm-access-from-copy = the list of who is let in was damaged, and its last good copy is in use
alarm-access-from-journal = the list of who is let in was missing, and is from the journal; revoke again what was revoked since
alarm-access-lost = the list of who is let in was lost, so every account, tablet and device must be added again, or a backup restored
alarm-authority-from-copy = the site CA was damaged, and its last good copy is in use
alarm-authority-lost = the site CA was lost, so every tablet must trust the new one, or a backup be restored
alarm-restored = the works is as a backup had it at { $time }; check closures and torpedoes, and revoke again what was revoked since
alarm-disk-full = the disk is full; only orders and alerts are recorded, and only for a while
alarm-backup-failed = the scheduled backup failed
alarm-alerts-dropped = the broker does not pass alerts on; check the gateway's rights there
alarm-too-many-trains = { $count } locomotives are followed, and no other is taken; sign off those that are not real
alarm-many-strangers = { $count } or more ids that are not on the yard are reporting, and the oldest are forgotten; check the devices' ids
change-works-checked = Checked the works after this

## The cluster

alarm-no-quorum = the gateways have no quorum, so no order is taken, dispatch stands and crossings warn; alerts and emergency stops go on
alarm-no-standby = no other gateway is heard; check that it runs, and its clock
alarm-gateway-silent = the gateway at { $name } is not heard
request-no-quorum = the gateways have no quorum, so the order was not taken; emergency stops still work
request-unconfirmed = the other gateways have not confirmed it, and it may yet take effect; look before you give it again
