### English. Every other language has the same messages and placeholders as this file. See docs/control-room.md.

## The name on the language button, and the one in code and JSON

language-name = English
language-name-in-english = English

## Alerts

alert-emergency-stop = Emergency stop
alert-emergency-stop-named = Emergency stop called by { $loco }
alert-head-on = Head-on
alert-head-on-named = Head-on with { $loco }
alert-converging = Converging
alert-converging-named = Converging with { $loco }
alert-rear-end = Rear-end
alert-rear-end-named = Rear-end with { $loco }
alert-obstacle = Vehicles in the way
alert-obstacle-named = Too close to { $loco }
alert-sideswipe = No room to pass
alert-sideswipe-named = No room to pass { $loco }
alert-coupling = Coupling
alert-coupling-named = Coupling to { $loco }
alert-lost-train = Train lost
alert-lost-train-named = { $loco } could be anywhere
alert-silent-train = Train silent
alert-silent-train-named = No word from { $loco }
alert-cannot-stop = Cannot stop on this gradient
alert-crossing-obstructed = Crossing obstructed
alert-crossing-open = Crossing not warning
alert-crossing-unknown = Crossing may be unprotected
alert-crossing-failed = Crossing failed
alert-closed-track = Track closed
alert-end-of-track = End of track
alert-wrong-switch = Switch set against you
alert-overspeed = Too fast
alert-position-lost = Own position lost
alert-from-behind = { $loco } is closing from behind
alert-unlikely = { $loco } may be on your track
alert-unlikely-hazard = { $hazard }, on a track that you may be on
alert-limit = limit { $kmh } km/h
alert-headline = { $subject }, { $measure }

## Faulty inputs of a locomotive

input-position = GNSS positions are frozen or far out, and are set aside. Check the antenna and restart the receiver.
input-accuracy = The stated accuracy is too coarse, or better than the positions are. Check the antenna, the corrections and the map.
input-speed = The receiver's speed is set aside. Check that it is sent in km/h, and is not stuck.
input-course = The receiver's course is set aside. Check that it sends the direction of travel, not the way the cab faces.
input-wheels = The wheel speed is set aside. Check the sensor, its cable and the wheel diameter.
input-gyro = The gyro is set aside. Check its mounting, and that it sends degrees a second, clockwise.
input-time = Readings arrive late, or the device's clock is wrong. Check its radio and its clock.
input-consist = The consist is not possible in this yard. Ask the driver, and correct it.

## Causes of sirens

cause-unsure-track = Unsure track
cause-unreported-switch = Unreported switch
cause-unknown-consist = Unknown consist
cause-silence = Silence
cause-none = Nothing in doubt
cause-not-recorded = Not recorded

## Equipment that would save sirens

equipment-better-fixes = Better fixes
equipment-switch-reports = Switch reports
equipment-both = Both

## The set-up page. These messages are HTML

setup-title = Set up a tablet
setup-scan-title = Open this page on the tablet
setup-scan-advice = Scan the code with its camera, or type the address. Use Chrome on Android and Safari on an iPad.
setup-qr-label = QR code of this page's address
setup-trust-title = Trust this gateway
setup-trust-advice = Without this, the tablet cannot start offline or use its own position.
setup-download = Download the certificate
setup-android-search = Open Settings and search for <b>CA certificate</b>.
setup-android-install = Choose it, then <b>Install anyway</b>.
setup-android-pick = Pick <b>ca.crt</b> from Downloads.
setup-ipad-install = Allow the download. In Settings, choose <b>Profile Downloaded</b>, then <b>Install</b>.
setup-ipad-open = Open <b>General › About › Certificate Trust Settings</b>.
setup-ipad-trust = Turn on <b>yardwatch site CA</b>.
setup-fingerprint-advice = The certificate's SHA-256 fingerprint, as the tablet shows it, must be the one that the gateway printed when it started:
setup-install-title = Install and enrol
setup-install-advice = Open yardwatch and choose <b>Add to Home Screen</b> in the browser's menu. Start it from the home screen, and enter the enrolment code from your supervisor.
setup-open = Open yardwatch

## The screen of a terminal that has crashed

watchdog-title = Terminal stopped
watchdog-advice = No warnings will be given. Drive by sight.
watchdog-restart = Restart

## Every page of the app

shell-unreachable = The gateway does not answer.
shell-unreadable = The gateway's answer could not be read. Reload the page.
shell-to-night = Night colours
shell-to-day = Day colours

## The terminal's job card

job-job = Job
job-haul-full = Take { $torpedo } from { $from } to { $to }
job-haul-empty = Take empty { $torpedo } from { $from } to { $to }
job-light = Run light to { $to }
job-go = Your turn: go to { $to }
job-leave-at = Leave at { $time }
job-for-loco = Wait { $place } for { $loco }
job-for-track = Wait { $place }: { $zone } is closed
job-unseen = Go to { $from } to start
job-failed = Out of service: stay where you are
job-here = here
job-on = on { $track }
job-ahead = in { $n } m
job-reverse = reverse
job-after = after { $locos }
job-then = Then at { $time }: { $job }
job-old = As last heard. Ask the control room before you set off.

## The terminal's stopping guidance

stopping-dismiss = Hide
stopping-brake = Brake { $n }
stopping-brake-in = Brake in { $n } m
stopping-release = Brake off
stopping-move-up = Move up
stopping-cannot-stop = Full brake. Cannot stop in time
stopping-falls-short = Too slow. Take power
stopping-sign-not-seen = No sign or beacon seen. Check by eye
stopping-short = { $n } m short
stopping-past = { $n } m past
stopping-on-mark = On the mark
stopping-off-mark = Off the mark
stopping-unsure = Check by eye
stopping-curve = Speed against the stopping curve
stopping-speeds = { $now } km/h · curve { $curve }
stopping-sign-seen = sign in view
stopping-no-camera = The camera cannot be used
stopping-calibrate = Calibrate camera
stopping-step = Stand with the front of the locomotive at this measured range from a stop sign, then record it.
stopping-range = Range (m)
stopping-record = Record
stopping-looking = No sign in view · { $rate } frames/s
stopping-found = Sign at row { $row } · { $rate } frames/s
stopping-recorded = Recorded: { $ranges } m
stopping-too-few = Record three ranges or more.
stopping-not-steady = The sign does not move steadily with the range. Record that range again.
stopping-save = Save
stopping-forget = Stop using camera
stopping-cancel = Cancel

## The driver's terminal

driver-gateway = Gateway
driver-peers = Peers only
driver-alone = Alone
driver-clear = No conflict
driver-advisory = Caution
driver-warning = Brake now
driver-keep-moving = Keep moving
driver-no-yard = Waiting for the map
driver-own-unknown = Own position unknown
driver-others-unknown = Not every train is seen
driver-consist-unknown = Check the consist
driver-track = Track { $name }
driver-track-ahead = The track ahead
driver-acknowledge = Acknowledge
driver-acknowledged = Acknowledged
driver-start-title = Ready to drive?
driver-start-advice = You will hear four rising notes. If you do not, turn the volume up.
driver-start = Start shift and test sound
driver-end-shift = End shift
driver-test-sound = Test the sound
driver-enrol-title = Enrol this tablet
driver-enrol-advice = Ask the supervisor for a one-time code.
driver-code = Enrolment code
driver-enrol = Enrol
driver-bad-code = That code is wrong, used or too old.
driver-too-many-tries = Too many tries. Wait a minute.
driver-wrong-loco = This tablet belongs to { $loco }
driver-open-loco = Open { $loco }
driver-on-peers-for = No gateway for { $time }.
driver-alone-for = Alone: no gateway for { $time }.
driver-unseen = Not seen: { $locos }. Drive by sight.
driver-all-unseen = Other trains are not seen. Drive by sight.
driver-all-seen = Trains are seen through their tablets; switches are not known.
driver-refused = The gateway refused: { $reason }
driver-check-consist = Set the consist again, and tell the supervisor of any cars that you left.
driver-faulty-consist = This consist is not possible here. Tap Consist and set it again.
driver-onlooker = Watching only: this browser is not enrolled for the locomotive.
driver-update-waiting = An update will start once the train stands.
driver-sound-blocked = No sound
driver-sound-blocked-advice = Tap the screen to turn it on.
driver-slept = The tablet was asleep
driver-hidden = The terminal was hidden
driver-missed-advice = You may have missed a warning. Look out, and keep this screen in front.
driver-no-wake-lock = The screen may switch off
driver-no-wake-lock-advice = Turn off power saving.
driver-no-location = Location is blocked
driver-no-location-advice = Allow it, to keep your position if the gateway fails.
driver-no-storage = Storage is full or blocked
driver-no-storage-advice = The terminal cannot start without the gateway.
driver-fault-line = { $title }. { $advice }
driver-understood = Understood
driver-consist = Consist
driver-set-consist = Set consist
driver-loaded = Loaded
driver-empty = Empty
driver-confirm = Confirm
driver-cancel = Cancel
driver-which-track = Which track are you on?
driver-facing-as-moved = Left to right, facing the way you last moved
driver-facing = Left to right, facing { $direction }
driver-compass = north north-east east south-east south south-west west north-west
driver-not-now = Not now
driver-chosen = You chose { $name }
driver-chosen-unsent = You chose { $name } (not sent yet)
driver-change-track = Change track
driver-emergency = Emergency stop
driver-emergency-again = Tap again to stop all nearby
driver-emergency-alone = No link: use the radio
driver-spoken = { $order }. { $subject }.
driver-driver-name = Your name or number
driver-who-drives = Who is driving?
driver-sign-on = Sign on
driver-end-shift-question = End the shift?
driver-end-shift-advice = The tablet will make no sound until a shift is started again.
driver-yes-end-shift = Yes, end shift
driver-call-sending = Sending the emergency stop…
driver-call-not-sent = Not sent: use the radio
driver-call-received = Stop received by: { $list }
driver-control-room = Control room
driver-done = Done
driver-yes = Yes
driver-no = No
driver-undo = Undo
driver-coupled-question = Coupled to { $cars }?
driver-left-question = Left { $cars } behind?
driver-and-too = Yes, and { $cars }
driver-coupled-to = Coupled to { $cars }
driver-left-behind = Left behind: { $cars }
driver-not-in-train = Not in the train: { $cars }
driver-consist-changed = Consist changed
driver-not-coupled = Not coupled
driver-load-unknown = Load?
driver-add-car = + Car
driver-cars-at-end = Move to the { $direction } end
driver-leave-here = Leave { $cars } here
driver-never-coupled = Never had { $cars }
driver-no-cars-hint = No cars. Add one at the end where it is coupled.

## The home page

home-tagline = Collision warning for works railways
home-driver = Driver
home-choose = Choose your locomotive.
home-bad-id = “{ $id }” is not a locomotive's id. No warnings are given on this page.
home-another = Another locomotive
home-open = Open
home-supervisor = Supervisor
home-control-hint = Every train and alert, live on the map.
home-open-control = Open the control room
home-advisory-only = An advisory system, without safety certification. Drive by sight and by the rules.

## Control room: the Live tab

live-live = Live
live-acknowledge = Acknowledge
live-conditions = Track conditions
live-no-restrictions = No track is closed or slowed.
live-closed = Closed
live-lift = Lift
live-rail = Rail
live-set-rail = Set rail
live-locos = Locomotives
live-no-locos = No locomotive has reported yet.
live-speed = Speed
live-age = Age
live-accuracy = Accuracy
live-link = Link
live-rejected = { $n } rejected, last at { $time }: { $reason }
live-sensors = Sensors
live-messages = Messages
live-since = Since
live-offline = Offline
live-gateway = Gateway
live-peers = Peers only
live-alone = Alone
live-outdated = Runs an older app
live-close-track = Close track
live-reopen-track = Reopen track
live-speed-limit = Limit (km/h)
live-set-limit = Set limit
live-offset = At (m)
live-park = Park
live-remove = Remove
live-remove-question = Drivers will no longer be warned of { $name }. Is it really gone?
live-cars = Cars
live-load = Load
live-mode = Movement
live-correct-consist = Correct consist
live-correct-track = Correct track
live-sign-off = Sign off
live-sign-off-question = Drivers will no longer be warned of { $loco }. Has it left the track?
live-stop-near = Stop trains nearby
live-stop-question = Tell { $loco } and the trains near it to stop at once?
live-move-here = Move it here
live-move-question = { $name } is already parked on { $place }. Drivers will no longer be warned of it there. Has it moved here?
live-choose-mode = Choose pushing or towing. It is not known at which end the cars are.

## Control room: the Transfers tab

plan-title = Transfers
plan-no-plan = No plan yet. Enter or upload orders below.
plan-planning = Planning: { $done }
plan-draft = Draft. The drivers see nothing of it until it is released.
plan-in-force = In force since { $time }.
plan-revised = Revision { $n }, because { $cause }.
plan-late = a train was late
plan-locomotive = a locomotive's service changed
plan-track = a track closed or opened
plan-tap = a tap was added
plan-trouble = The rest cannot be replanned, so the last plan stays in force: { $why }
plan-release = Release
plan-discard = Discard draft
plan-end = End plan
plan-end-question = End the plan? Every driver's job card is withdrawn, and it cannot be taken up again.
plan-route = Route
plan-pick = Choose a move in the chart, or a locomotive, to see its route.
plan-timetable = Timetable
plan-plants = Plants
plan-locos = Locomotives
plan-distance = Distance
plan-hauls = { $loco }: { $torpedo } from { $from } to { $to }
plan-runs-light = { $loco }: light from { $from } to { $to }
plan-key = Filled bars and solid lines are hauls; the others are light runs.
plan-orders = Orders
plan-orders-file = Orders (TOML)
plan-taps = Taps (CSV, optional)
plan-charges = Charges (CSV, optional)
plan-upload = Upload: { $what }
plan-make = Make a plan
plan-changes = Changes
plan-furnace = Furnace
plan-in-minutes = Minutes from now
plan-pretreat = Pretreatment
plan-deslag = Deslagging
plan-yes = Yes
plan-no = No
plan-add-tap = Add a tap
plan-set = Set
plan-move = Move
plan-behind = Late by
plan-running = Running
plan-standing = Standing
plan-for-loco = After { $loco }
plan-for-track = { $zone } is closed
plan-unseen = Not seen at its start
plan-working = Working
plan-withdrawn = Withdrawn
plan-failed = Failed
plan-is-there = It is there
plan-arrival-question = Is { $loco } standing at { $place }? The track behind it is then given to others.
plan-heat = Hot metal
plan-converter = Converter
plan-so-far = Since tapping
plan-at-converter = By the converter
plan-compared = Against the greedy rule, as first planned
plan-figure = Total
plan-plan = Plan
plan-greedy = Greedy
plan-change = Change
plan-bound = Lower bound
plan-travel = Travel
plan-light = Light running
plan-tap-delay = Taps delayed
plan-minutes = { $n } min

## Control room: the Replay tab

replay-play = Play
replay-pause = Pause
replay-speed = Speed
replay-position = Time shown
replay-not-live = Replay · { $time }
replay-alerts-then = Alerts at this moment
replay-span = Span
replay-export = Export as a log
replay-export-yard = Yard file
replay-alerts-in-span = Alerts in this span
replay-outside = The journal has nothing of that time. It runs from { $first } to { $last }.
replay-gap = Nothing was recorded from { $from } to { $to }.

## Control room: the Reports tab

reports-reports = Reports
reports-warnings = Reached a warning
reports-over-aim = Drivers over the aim
reports-median = Median time to acknowledge
reports-least-gap = Least gap
reports-load = Alerts per driver
reports-load-hint = For each ten minutes on duty. The line is the aim: one.
reports-rate = { $rate } ({ $n } in { $duty })
reports-over-time = Alerts over time
reports-response = Time to acknowledge
reports-up-to = Up to { $time }
reports-later = Later
reports-never = Never
reports-bursts = Floods and chatter
reports-bursts-hint = A flood is over ten alerts in ten minutes. Chatter is one alert raised three times in a minute.
reports-flood = { $loco } · Flood
reports-count = Count
reports-closest = Closest approaches
reports-hotspots = Where conflicts cluster
reports-gnss = Where GNSS is poor
reports-poor-for = Poor for
reports-share = Of the time there
reports-by-cause = Sirens by cause
reports-total = Sirens per driver-hour: { $rate } ({ $n } in { $duty } on duty). One with several causes counts under each.
reports-by-kind = Sirens by kind
reports-by-place = Sirens by place
reports-hourly = { $rate }/h ({ $n })
reports-savings = What equipment would save
reports-method = From the sirens whose only causes it removes, to all that it has a part in. One whose danger was real would still sound.
reports-equipment = Equipment
reports-sirens = Sirens
reports-per-hour = Per driver-hour
reports-switches = Switches that cost most: { $list }
reports-places = Places that cost most: { $list }
reports-unnamed = { $loco }, nobody signed on
reports-left-out = Emergency stops and alerts from a restart of the gateway count in no figure. Left out: { $n }.

## Control room: the Yard tab

yard-yard = Yard
yard-upload = Start from a map or a yard file
yard-formats = OpenStreetMap (XML, PBF, JSON), GeoJSON or TOML. Click a track or a node to correct it.
yard-size = { $zones } tracks, { $km } km
yard-is-live = This is the live yard.
yard-is-draft = This is a draft. Drivers do not have it yet.
yard-rename = Rename
yard-make-live = Make live
yard-make-live-question = Warn every driver by { $name } from now on?
yard-vehicles-lost = The draft has no track for { $list }. First move them, remove them or sign them off.
yard-restrictions-lost = The draft lacks closed or slowed track: { $list }. First reopen it, and lift any limit.
yard-plan-ended = The plan in force will end, because its track has changed.
yard-crossings-removed = These level crossings will be removed, and left warning: { $list }
yard-crossings-restarted = These crossings will warn until they have counted their trains again: { $list }
yard-controllers-outdated = These stand-alone controllers must be started with the new file: { $list }
yard-vehicles-unsure = These vehicles will count on more than one track: { $list }
yard-stop-marks-removed = Stop marks removed: { $list }
yard-beacons-removed = Beacons removed: { $list }
yard-yard-speed-limit-changed = The yard's speed limit will change.
yard-speed-limits-changed = Tracks with another speed limit: { $list }
yard-settings-changed = The thresholds, the fleet or the stop signs will change.
yard-tracks-removed = Tracks removed or cut: { $list }
yard-tracks-added = Tracks added: { $list }
yard-tracks-renamed = Tracks renamed: { $list }
yard-and-more = { $list } and { $n } more
yard-outdated-draft = Another version was made live after this draft was begun. Discard it, and start again from that one.
yard-made-live = { $name } is live.
yard-discard = Discard draft
yard-doubts = Doubts
yard-place = Place
yard-no-doubts = The check has no doubts.
yard-doubt-count = { $n } to look at, each ringed on the map.
yard-versions = Versions
yard-as-draft = Open
yard-from-file = From the gateway's yard file
yard-download = Download the live yard
yard-passes = A train can pass between
yard-clearance = Clearance point (m)
yard-set-clearance = Set
yard-checked = It is right as shown
yard-replace-draft = Your draft has not been made live, and will be lost. Replace it?
yard-draft-not-kept = This draft is too large for the browser to keep. It will be lost if the page is reloaded.

## Control room: the Access tab

access-access = Access
access-tablets-hint = Ask for a code, open the locomotive's terminal on the tablet, and type the code there.
access-enrol = Enrol a tablet
access-code = Code for { $loco }: { $code } (once, until { $time })
access-enrolled = Enrolled
access-in-use = In use
access-revoked = Revoked
access-revoke = Revoke
access-revoke-question = Shut { $name } out at once?
access-devices = MQTT devices
access-devices-hint = A device may publish only as its sources, such as loco/210, switch/+ or detector/C1.
access-sources = Sources
access-add-device = Add device
access-secret = Password for { $name }, shown this once: { $password }
access-accounts = Accounts
access-accounts-hint = To change your own password, click your name in the header.
access-role = Role
access-supervisor = Supervisor
access-viewer = Read-only
access-mes = MES (taps and charges only)
access-save-account = Save account
access-check-name = Check the name
access-replace-device = A device named { $name } exists. Its password will stop working at once, and it will be cut off until it has the new one. Replace it?
access-replace-account = An account named { $name } exists. Give it this password and the role { $role }, and end its logins?
access-own-account = That is your own account. To change your password, click your name in the header.
access-your-password = Your password
access-password-hint = It needs { $n } characters or more. Your role stays as it is, and your other logins end.
access-old-password = Present password
access-new-password = New password
access-new-password-again = New password again
access-passwords-differ = The two new passwords differ.
access-change-password = Change password

## Control room: the Crossings tab

crossings-crossings = Crossings
crossings-crossing = Crossing
crossings-mode = Mode
crossings-road = Road
crossings-closed = Closed
crossings-closed-for = { $crossing }: closed for { $span } since { $time }. Closures: { $n }.
crossings-counts = Trains counted
crossings-approach = Approach
crossings-own = Own
crossings-second = Between neighbours
crossings-detectors = Detectors
crossings-detector = Detector
crossings-break-or-mend = Break / mend
crossings-reset = Reset
crossings-reset-question = The road may open at once. Has someone seen that no train is between the detectors of { $crossing }?
crossings-network = Network
crossings-local = Local
crossings-degraded = Degraded
crossings-failure = Failure
crossings-self-test = Self-test
crossings-unheard = Not heard
crossings-open = Open
crossings-warning = Warning
crossings-obstructed = Obstructed
crossings-working = Working
crossings-reported = Reports a fault
crossings-silent = No heartbeat
crossings-stuck = Stuck occupied
crossings-out-of-order = Lost a nose or tail
crossings-no-direction = Gave no direction
crossings-below-zero = Count below zero
crossings-never-counted-in = Saw a train that never came in
crossings-missed-train = Missed a train

## Control room: header, menu and banners

frame-menu = Sections
frame-log-out = Log out
frame-read-only = { $name } (read-only)
frame-no-alerts = No alerts
frame-alert-count = Alerts: { $n }
frame-no-data = No live data
frame-link-lost = The gateway does not answer. What you see is not live.
frame-faulty-input = Locomotive { $loco }: { $advice }
frame-stop-all = Tell the driver of every train to stop at once?
frame-stop-called = An emergency stop is in force.
frame-end-stop = End the emergency stop
frame-end-stop-question = Let the trains move again?
frame-cancel = Cancel
frame-dismiss = Dismiss
frame-more-faults = Other faults: { $n }. The Handover tab lists them all.
frame-fault-count = Faults: { $n }
frame-crossing-fault = Crossing { $crossing }: { $mode } · { $road }
frame-silent-cab = Locomotive { $loco } is moving, and its tablet is offline or makes no sound.
frame-waiting = Waiting: { $order }
frame-may-still-apply = The gateway does not answer. This may still take effect. If it is urgent, use the radio.
frame-done = Done: { $order }
frame-not-done = Not done: { $order } — { $cause }
frame-done-unrecorded = Done, but not on record: { $order } — { $cause }
frame-outcome-unknown = Not confirmed: { $order } — { $cause } Check whether it took effect before you repeat it.
frame-upload = Upload
frame-loading = Loading…
frame-not-loaded = Not loaded: { $cause }
frame-try-again = Try again
frame-mute = Mute
frame-muted = Muted
frame-sound-blocked = Click for sound

## Control room: the Journal tab

journal-journal = Journal
journal-actions = Actions
journal-author = By
journal-offline = On tablets without the gateway
journal-only-latest = These are the latest { $n }. Choose a shorter period for the rest.
journal-what = What
journal-by-driver = Driver acknowledged
journal-driven-by = Driver: { $name }
journal-seen-in-control-room = Seen in the control room by { $signature }
journal-from-restart = From a restart of the gateway
journal-held = Held incidents
journal-held-by = Held by
journal-drivers = Drivers
journal-signed-on = { $name } signed on at { $loco }, { $time }
journal-signed-off = The driver of { $loco } signed off, { $time }
journal-alarms = Alarms of the gateway
journal-alarm-over = Alarm over: { $subject }
journal-plan = Changes to the plan
journal-yard = Changes to the yard
journal-yard-made-live = { $name } was made live
journal-access = Changes of access

## Control room: logging in

login-log-in = Log in
login-setup-code = Set-up code
login-setup-hint = Make the first supervisor's account. The gateway printed the set-up code when it started. A password has at least { $n } characters.
login-create = Create account
login-no-pages = { $name } is an account for a manufacturing execution system (MES). It works only through the API, and has no pages in the control room. Log out to use another account.

## Control room: the map

map-map = Map of the yard. Arrow keys pan, plus and minus zoom.
map-zoom-in = Zoom in
map-zoom-out = Zoom out
map-show-all = Show the whole yard
map-diagram = Show as a diagram

## Control room: search, alerts and the card of what is selected

scene-all-clear = No alerts.
scene-unacknowledged = Not acknowledged
scene-seen-by = Acknowledged by { $signature }
scene-unlikely = Quiet advisory, unlikely track
scene-in-doubt = In doubt
scene-raised = Raised
scene-distance = Distance along the track
scene-less-pushed = − Pushed length
scene-less-braking = − Braking
scene-less-error = − Position error
scene-result = = Margin
scene-thresholds = Advisory / warning
scene-risk-steps = Risk steps
scene-limit = Speed limit
scene-selection = Selection
scene-follow = Follow
scene-stop-following = Stop following
scene-gone = No longer there
scene-ended = Cleared
scene-also-on = May also be on
scene-speed = Speed
scene-consist = Consist
scene-length = Length
scene-braking = Braking distance
scene-error = Position error
scene-age = Last position
scene-ago = { $age } ago
scene-open = Open
scene-closed = Closed
scene-gradient = Gradient
scene-set = Set for
scene-passes = Passable
scene-search = Find a train, torpedo, track or switch
scene-kind = Kind
scene-nothing-found = Nothing has that name.

## Control room: choosing a period

period-period = Period
period-this-shift = This shift
period-last-shift = Last shift
period-day = Last 24 hours
period-week = Last 7 days
period-custom = Other dates
period-shifts = Shifts start at (hours)
period-from = From
period-to = To
period-show = Show
period-no-dates = Fill in both dates.
period-backward = The period must end after it begins.
period-bad-hour = { $text } is not a time of day. Write the starts as 6, 14, 22 or as 7:30, 19:30.

## Control room: the Stops tab

stops-stops = Stops
stops-none-yet = No stop has been measured yet. That takes a stop mark in the yard file, or a locomotive that reports its brake demand and deceleration.
stops-errors = Past the mark (m)
stops-offsets = Deceleration less demand (m/s²)
stops-dead-times = Dead time (s)
stops-learned = Learned
stops-in-use = Warnings use
stops-worsening = The brakes are getting worse. Have them inspected.
stops-better = The brakes are better than warnings assume.
stops-accept = Accept as learned
stops-consent = Take the brakes of { $loco } to be as learned? If they are better than assumed, its warnings will come later.

## Control room: units

unit-seconds = { $n } s
unit-minutes = { $n } min
unit-hours = { $n } h
unit-days = { $n } days

## Control room: words that several tabs use

common-control-room = Control room
common-name = Name
common-password = Password
common-none = None.
common-state = State
common-time = Time
common-loco = Locomotive
common-tablets = Tablets
common-track = Track
common-node = Node
common-torpedo = Torpedo
common-alert = Alert
common-alerts = Alerts
common-level = Level
common-gap = Gap
common-margin = Margin
common-acknowledged = Acknowledged
common-replay = Replay
common-csv = Download CSV
common-close = Close
common-unknown = Unknown
common-emergency-stop = Emergency stop
common-advisory = Advisory
common-warning = Warning
common-clear = Cleared
common-dry = Dry
common-wet = Wet
common-slippery = Slippery
common-pushing = Pushing
common-towing = Towing
common-loaded = Loaded
common-empty = Empty
common-light-engine = No cars
common-cars = { $cars } × { $load }
common-closed-track = Track { $zone } closed
common-reopened-track = Track { $zone } reopened
common-limited = Track { $zone } limited to { $speed }
common-unlimited = Limit on track { $zone } lifted
common-rail-set = Rail condition: { $condition }
common-placed = Torpedo { $torpedo } parked on { $place }
common-removed = Torpedo { $torpedo } removed
common-consist-set = Consist of { $loco }: { $consist }
common-track-set = { $loco } put on track { $zone }
common-brakes-alarm = Brakes are getting worse. See the Stops tab.
common-brakes-set = Brakes of { $loco } taken as { $delay } s, { $offset } m/s²
common-signed-off = { $loco } signed off
common-stopped-all = Emergency stop called for every train
common-stopped-near = Emergency stop called near { $loco }
common-stop-ended = Emergency stop ended
common-crossings-restarted = Crossing counts given up: detectors were out of hearing
common-crossing-reset = Crossing { $crossing } declared clear
common-stale = Stale: no recent position
common-lost = Lost: shown where it was last seen
common-unplaced = Not placed on the track
common-absent = Off the yard, or no position yet
common-journal-alarm = The journal is not being kept. Warnings go on.
common-broker-alarm = No positions reach the gateway.
common-gateway-alarm = The gateway needs attention.
common-report = Incident report
common-replace = Replace
common-print = Print
common-driver = Driver
common-shift-not-started = Shift not started

## Reasons: errors and doubts of the yard check

check-unknown-format = format { $format } is not known to this release
check-duplicate-id = an earlier entry has the same id
check-missing = there is no { $table } { $id }
check-out-of-range = { $value } is not between { $low } and { $high }
check-same-ends = a zone must join two different nodes
check-pair-elsewhere = zone { $zone } does not meet this node
check-paired-with-itself = zone { $zone } is paired with itself
check-not-a-pass = the node's passes do not have this pair
check-locked-and-sprung = a switch is either locked or sprung
check-bad-id = an id has 1 to { $most } characters, and no control character
check-not-a-topic-level = this id becomes part of an MQTT topic, so it cannot hold /, + or #
check-count = there must be { $low } to { $high } of these, and there are { $count }
check-less-than = it must not be less than { $field }
check-same-as = it must differ from { $field }
check-off-earth = point { $point } is not a [longitude, latitude] in degrees
check-not-an-end-of = it must be one of the two ends of zone { $zone }
check-bad-hues = the hues must span less than 180°, with paint_deg among them
check-margins-unsorted = it must not be less than the margin before it
check-own-neighbour = it must differ from the crossing's own id
check-nearly-meets = the track ends { $gap } m short of zone { $zone }; should they be joined?
check-no-pass = no train can pass this node from zone { $zone }
check-sharp-pass = passing from zone { $from } to { $to } turns a train by { $degrees }°
check-unused = no zone meets this node
check-not-an-end = { $zones } zones meet here, so the track does not end
check-shape-misses-node = it ends { $gap } m from where the other zones put node { $node }
check-shape-length = the shape is { $length } m long
check-no-shape = other zones have one; without it, no fix is ever placed on this zone
check-separate-piece = it is in a piece of { $zones } zone(s), { $length } m in all, that is not joined to the largest
check-no-route = no train can run from { $start } over the road to { $stop }, so the crossing always warns
check-too-short = at { $kmh } km/h, { $start } gives { $seconds } s of warning, and roads need 20
check-unguarded-branch = trains can come or go unseen by zone { $zone } at node { $node }; it needs a detector
check-not-directional = { $detector } is on track used both ways, so it must give nose, tail and direction (directional = true)
check-neighbour-apart = { $crossing } has no approach on this line that is joined to this one by guarded track, so its counts are not used
check-neighbour-elsewhere = only one of this crossing and { $crossing } is standalone, so they do not hear each other
check-no-approach = no approach runs over the road in zone { $zone }, so trains there are not warned of
check-guess-single-slip = a single slip, but the map does not say on which side; remove the turn that is not there
check-guess-switch-at-crossing = a switch where tracks cross, taken for a double slip; remove any turn that is not there
check-guess-shallow-crossing = tracks cross at a shallow angle, taken for a double slip; if it is a diamond, remove the turns
check-guess-wide-crossing = tracks cross at a wide angle, taken for a diamond; if trains can turn here, add the turns
check-guess-sharp-leg = a leg turns more sharply than a switch does; check the passes
check-guess-legs-do-not-cross = mapped as a diamond or a slip, but its legs do not cross; check the passes
check-guess-many-legs = more than four tracks meet; check the passes
check-guess-lacks-a-leg = mapped as a switch or a diamond, but a leg is disused or off the map
check-guess-doubles-back = the track doubles back, taken for a switch whose toe is not mapped
check-guess-runs-on = mapped as a buffer stop, but the track goes on; left passable
check-guess-long-clearance = the legs are still too close to pass after { $metres } m; measure the clearance
check-guess-close-again = two tracks from here are too close to pass again { $metres } m out; check the drawing
check-as-written = { $text }

## Reasons: what the engine refuses. Tablets carry these too

refusal-out-of-range = out of range: { $field }
refusal-not-passable = no train can pass between { $one } and { $other } at node { $node }
refusal-unknown-loco = locomotive { $loco } has not been heard of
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
request-not-a-source = { $source } is not a source, such as loco/210, switch/a, switch/+, detector/C1, plant/BF1, torpedo/+, crossing/C or controller/C
request-not-recorded = it is in force, but not yet recorded, and a restart may undo it: { $cause }
request-planner-busy = another plan is being made; try again in a moment
request-no-draft = there is no draft to release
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
request-unknown-incident = the journal has no such alert. It may be older than the journal keeps
request-no-held-log = no log is held for this incident
request-incident-not-over = the incident is still being recorded. Hold it once it is over
request-too-many-held = { $most } incidents are held already. End a hold first
request-note-length = a note must have from 1 to { $most } characters
request-out-of-service = torpedo { $torpedo } is out of service; take it out of the orders, or return it to service
request-cars-in-the-way = the plan has to go round the parked cars { $list }

## Reasons: why orders cannot be met. No two may read alike in English, by which they are recognised

unmet-tap = tap { $number }
unmet-charge = charge { $number }
unmet-tap-count = number of taps
unmet-loco-count = number of locomotives
unmet-saved-plan = saved plan
unmet-validator = validator
unmet-invalid = the plan is not valid: { $detail }
unmet-out-of-range = { $value } is not from { $low } to { $high }
unmet-format = this release reads format { $known }, not { $format }
unmet-bad-id = an id has 1 to 64 characters
unmet-given-twice = it is given twice
unmet-zone-taken = zone { $zone } is taken by { $other }
unmet-zone-short = zone { $zone } is { $metres } m too short
unmet-no-mouth = zone { $zone } is not a dead end, and no mouth is given
unmet-too-many-places = over the limit of { $most } places
unmet-unequal-counts = { $taps } taps cannot fill { $charges } charges; each fills one
unmet-siding-full = it holds { $capacity } torpedoes, not { $count }
unmet-unknown-pretreatment = treatment.pretreat_min has no { $name }
unmet-no-process = no plant has process = { $process }
unmet-unknown-plant = no plant { $plant } has process = { $process }
unmet-unknown-loco = it is not in the orders
unmet-no-loco = no working locomotive has a route to { $place }
unmet-no-refuge = an idle locomotive has no route to a free refuge
unmet-no-torpedo = no siding within reach has an empty torpedo left for it
unmet-no-room = no siding within reach has room for its torpedo afterwards
unmet-no-route-to-siding = no open route takes its torpedo from the converter to a siding
unmet-no-route-to-furnace = no route brings a torpedo to { $furnace }
unmet-no-route-to-converter = no open route takes a torpedo from { $furnace } through its treatments to { $converter }
unmet-tap-late = the best plan found has no torpedo ready at { $plant } until { $minutes } min after its time, and treatment.max_tap_delay_min is { $allowed }; space the taps out, or add plants or locomotives
unmet-stuck = its move cannot end
unmet-misfit = it does not fit the yard and the orders
unmet-zone-gone = it is gone or cut
unmet-node-parted = a move can no longer pass it

## Reasons: why a map, a yard file or orders cannot be read

file-orders = orders
file-taps = taps
file-charges = charges
file-line = line { $line }
file-cell = line { $line }, column { $column }
file-feature = feature { $number }
file-element = element { $number }
file-errors = { $count } errors
file-more-errors = `yardwatch check` lists the rest
file-too-large = { $detail }
file-empty = the file is empty
file-compressed = the file is compressed; unpack it first
file-bad-toml = { $detail }
file-odd-space = { $detail }; the line has a no-break or full-width space, which TOML takes only in quotes
file-bad-json = bad JSON
file-bad-xml = { $detail }
file-bad-pbf = the PBF is damaged or cut short
file-wrong-root = expected <{ $root }>, found <{ $name }>
file-cut-short = the file ends before </{ $root }>; was it cut short?
file-bad-attribute = { $attribute }={ $text } is not a number
file-no-attribute = <{ $element }> has no { $attribute }
file-not-a-map = line 1: this is not OSM XML, OSM PBF, Overpass JSON or GeoJSON
file-json-too-large = a JSON map may have up to { $most } MiB
file-json-not-a-map = this JSON has neither GeoJSON's `type` nor Overpass's `elements`
file-elements-not-a-list = `elements` is not a list
file-not-a-node = { $kind } is not a node
file-half-a-place = the node has only one of lat and lon
file-bad-position = a position needs a longitude and a latitude
file-not-degrees = lat or lon is not in degrees
file-no-nodes = the railway=rail ways come without their nodes; ask Overpass for `out geom`
file-incomplete = the Overpass answer is incomplete: { $remark }
file-no-track = the map has no track: no railway=rail way, and no untagged line
file-no-track-in-area = none of the map's track is inside the box, which is given as west,south,east,north
file-off-earth = { $source } has a point that is not a longitude and latitude; save the map in WGS 84
file-too-many-points = the track has over { $most } points; import a box of it
file-too-wide = the track spans over { $km } km; import a box of it
file-no-header = no header row with a column for { $names }
file-column-twice = line { $line }: two columns are named { $name }
file-too-many-cells = line { $line }: { $cells } cells under a header of { $columns }
file-no-rows = there are no rows under the header
file-too-many-rows = over the limit of { $most } rows
file-cell-empty = { $cell } is empty
file-not-a-number = { $cell } is not a number
file-not-yes-or-no = { $cell } is neither yes nor no
file-ambiguous-comma = { $cell } may have a decimal or a thousands comma; remove it
file-ambiguous-point = { $cell } may have a decimal or a thousands point; write whole minutes or h:mm:ss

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
alarm-torpedo-elsewhere = the plan has { $torpedo } on { $planned }, and the register on { $zone }

## Changes of access. The journal keeps the English, by which they are recognised

change-first-supervisor = made { $name } the first supervisor
change-account-set = set account { $name }
change-password-set = changed the password of { $name }
change-account-removed = removed account { $name }
change-code-issued = issued an enrolment code for locomotive { $name }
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

## What lies ahead, in the terminal's calm view

outlook-switch = Next switch
outlook-hazard = Ahead
outlook-stops-in = Stops in
outlook-left = Left
outlook-right = Right
outlook-set = Set for you
outlook-against = Against you
outlook-unknown = Look
outlook-train = Train { $loco }
outlook-cars = Cars { $name }
outlook-crossing = Crossing
outlook-limit = Limit { $kmh } km/h

## Control room: the Handover tab

handover-handover = Handover
handover-as-of = Handover · { $time }
handover-failed = Failed
handover-nothing-failed = Nothing has failed.
handover-restricted = Closed and slowed
handover-parked = Parked
handover-planned = Planned
handover-next-taps = Next taps
handover-no-taps = No tap is still to come.
handover-on-duty = Drivers on duty
handover-nobody = Nobody is signed on.
handover-notes = Notes for the next shift
handover-no-notes = No notes.
handover-new-note = New note
handover-add-note = Add note
handover-no-plan = No plan is in force.

## Control room: the report of an incident

incident-choose = Open a report from an alert in the Live, Journal, Replay or Reports tab.
incident-title = Incident report: { $alert }
incident-recording = It is still being recorded, and this report is not yet complete.
incident-not-held = Not held: it goes when the journal's retention ends.
incident-held = Held past the journal's retention by { $name }, { $time }.
incident-hold = Hold
incident-end-hold = End the hold
incident-end-hold-question = If the journal no longer has that time, the report and its log will be gone for good. End the hold?
incident-least-gap = Least gap
incident-least-margin = Least margin
incident-acknowledged-after = Driver acknowledged after
incident-lasted = Lasted
incident-map = Map
incident-no-map = The train was not placed on the track.
incident-map-key = Dark: the vehicles when the alert was raised. Grey: the trains when the gap was least. Pale band: the track to the danger. Dashed: closed track.
incident-over-time = Speeds and distances
incident-speeds = km/h
incident-distances = m
incident-trains = Trains, when the alert was raised
incident-nobody = Nobody signed on
incident-no-tablet = None connected
incident-tablet-working = connected, no fault
incident-tablet-lost = connection lost
incident-in-force = Orders in force
incident-no-orders = No track was closed or slowed.
incident-events = Who was told what, and when
incident-since-raised = Seconds
incident-gateway = Gateway
incident-notes = Notes
incident-method = Positions and speeds are estimates from the receivers. An alert by the gateway is what it worked out for that driver; a connected tablet works out the same from the same positions. An alert by a tablet was recorded there without the gateway.

torpedoes-title = Torpedoes
torpedoes-fleet = Fleet
torpedoes-full = Full
torpedoes-empty-in-service = Empty and in service
torpedoes-out-of-service = Out of service
torpedoes-to-check = To check
torpedoes-filter = Find by number, track or locomotive
torpedoes-none-yet = The register has no torpedo yet. Park one from the live map, or release a plan.
torpedoes-none-matches = No torpedo matches.
torpedoes-only-first = Only the first { $n } are shown.
torpedoes-where = Where
torpedoes-load = Load
torpedoes-length = Length
torpedoes-temperature = Temperature
torpedoes-since-relining = Since relining
torpedoes-parked-for = Parked for
torpedoes-not-listed = It is not in the register under this name.
torpedoes-show-on-map = Show on the map
torpedoes-open = History and service
torpedoes-in-train = With { $loco }, { $track }
torpedoes-no-place = No place
torpedoes-lining = { $trips } trips, { $tonnes }
torpedoes-measured-at = Measured { $degrees } at { $time }
torpedoes-may-be-coupled = { $loco } may have drawn it away.
torpedoes-may-be-left = { $loco } may have left it where its job says.
torpedoes-may-be = It may be { $number }.
torpedoes-place-unsure = Its place is not certain.
torpedoes-not-placed = { $loco } left it, and nobody is warned of it until you park it on the map.
torpedoes-no-number = It has no number yet.
torpedoes-withdrawn = Out of service: { $reason }
torpedoes-relining-due = Relining is due.
torpedoes-relining-near = Relining is near.
torpedoes-is-coupled = It is in the train
torpedoes-is-parked = It is parked
torpedoes-is-that-car = It is that torpedo
torpedoes-is-another-car = It is another
torpedoes-is-right = Confirm the entry
torpedoes-number = Number
torpedoes-set-number = Set number
torpedoes-same-car-question = The register has { $number } at: { $place }. Is { $torpedo } that torpedo? Nobody will be warned of it at its old place.
torpedoes-set-load = Set load
torpedoes-trips = Trips
torpedoes-tonnes = Tonnes
torpedoes-set-lining = Correct
torpedoes-relined = Relined
torpedoes-relined-question = Has { $torpedo } been relined? Its trips and tonnes start again from zero.
torpedoes-reason = Reason
torpedoes-take-out = Take out of service
torpedoes-return = Return to service
torpedoes-limit = Relining limit
torpedoes-limit-hint = A torpedo is marked from 90% of either, and raises an alarm at 100%. An empty field sets no limit.
torpedoes-set-limit = Set relining limit
torpedoes-named = { $torpedo } is now { $value }
torpedoes-confirmed = Entry of { $torpedo } confirmed
torpedoes-load-set = Load of { $torpedo }: { $value }
torpedoes-taken-out = { $torpedo } out of service: { $value }
torpedoes-returned = { $torpedo } back in service
torpedoes-lining-set = { $torpedo } since relining: { $value }
torpedoes-limit-set = Relining limit: { $value }
torpedoes-has = { $loco } has { $torpedo }
torpedoes-has-not = { $loco } does not have { $torpedo }
torpedoes-has-left = { $loco } has left { $torpedo }
torpedoes-cars-changed = Cars of { $loco } changed
torpedoes-couplings = Couplings keyed in the cab
torpedoes-coupling = { $loco }: in the train { $cars }; parked { $parked }
torpedoes-cycles = Cycles
torpedoes-turnaround = Turnaround from tap to tap, in minutes
torpedoes-temperature-loss = Temperature loss from tap to pour, in °C
torpedoes-not-measured = No cycle that began in this period has this figure yet.
torpedoes-mean-of = { $value }, mean of { $n }
torpedoes-history = History
torpedoes-no-cycles = No cycle has been recorded.
torpedoes-began = Began
torpedoes-iron = Iron
torpedoes-loss = Loss
torpedoes-time-empty = Empty for
torpedoes-round = Turnaround
torpedoes-tap = Tap
torpedoes-treatment = Treatment
torpedoes-pour = Pour
torpedoes-alarm = { $time } Torpedo register: { $detail }
torpedoes-change = Entry and service
