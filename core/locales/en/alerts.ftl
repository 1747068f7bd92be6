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
alert-person = Person on the track
alert-person-named = { $loco } is on the track
alert-held = Do not move: { $name } is at the train
alert-runaway = Runaway vehicle
alert-runaway-named = Runaway { $loco }
alert-own-runaway = Your train is rolling
alert-derailment = Derailment
alert-derailment-named = { $loco } may be derailed
alert-work-site = Work site
alert-work-site-named = Work site of { $loco }
alert-switch-unsure = Switch has no position
alert-close-clearance = Close clearance
alert-close-clearance-named = No room to ride at { $loco }
alert-left-foul = Cars left foul
alert-left-foul-named = { $loco } is left foul
alert-wrong-consist = Wrong consist
alert-wrong-consist-named = Check your train for { $loco }
alert-derailer = Derailer ahead
alert-secure-cars = Secure the cars: gradient
alert-comes-from = { $train } from the { $side }
alert-moves-beside = { $train } is moving
alert-holding = { $train } is told to stand
alert-stands-near = { $train } may set off
alert-seconds = { $n } s
alert-north = north
alert-north-east = north-east
alert-east = east
alert-south-east = south-east
alert-south = south
alert-south-west = south-west
alert-west = west
alert-north-west = north-west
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
