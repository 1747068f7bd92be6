## The name on the language button, and the one in code and JSON

language-name = English
language-name-in-english = English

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

## Every page of the app

shell-unreachable = The gateway does not answer.
shell-unreadable = The gateway's answer could not be read. Reload the page.
shell-to-night = Night colours
shell-to-day = Day colours

## The home page

home-tagline = Collision warning for works railways
home-driver = Driver
home-choose = Choose your locomotive.
home-bad-id = “{ $id }” is not a locomotive's id. No warnings are given on this page.
home-another = Another locomotive
home-on-foot = A person on the ground
home-open = Open
home-supervisor = Supervisor
home-control-hint = Every train and alert, live on the map.
home-open-control = Open the control room
home-advisory-only = An advisory system, without safety certification. Go by sight and by the rules.
