## The name on the language button, and the one in code and JSON

language-name = 日本語
language-name-in-english = Japanese

## The set-up page. These messages are HTML

setup-title = タブレットの設定
setup-scan-title = このページをタブレットで開く
setup-scan-advice = カメラでコードを読み取るか、アドレスを入力してください。Android では Chrome、iPad では Safari を使います。
setup-qr-label = このページのアドレスの QR コード
setup-trust-title = このゲートウェイを信頼する
setup-trust-advice = この設定をしないと、オフラインでの起動も、タブレット自身の位置情報の利用もできません。
setup-download = 証明書をダウンロード
setup-android-search = 設定を開き、<b>CA 証明書</b>を検索します。
setup-android-install = それを選び、<b>インストールする</b>をタップします。
setup-android-pick = ダウンロードから <b>ca.crt</b> を選びます。
setup-ipad-install = ダウンロードを許可し、設定の<b>プロファイルがダウンロード済み</b>から<b>インストール</b>します。
setup-ipad-open = <b>一般 › 情報 › 証明書信頼設定</b>を開きます。
setup-ipad-trust = <b>yardwatch site CA</b> をオンにします。
setup-fingerprint-advice = タブレットに表示される証明書の SHA-256 フィンガープリントが、ゲートウェイの起動時に表示されたものと同じであることを確認してください。
setup-install-title = インストールして登録する
setup-install-advice = yardwatch を開き、ブラウザのメニューで<b>ホーム画面に追加</b>を選びます。ホーム画面から起動し、管理者から受け取った登録コードを入力してください。
setup-open = yardwatch を開く

## Every page of the app

shell-unreachable = ゲートウェイから応答がありません。
shell-unreadable = ゲートウェイの応答を読み取れません。ページを再読み込みしてください。
shell-to-night = 夜間表示
shell-to-day = 昼間表示

## The home page

home-tagline = 構内鉄道の衝突警報
home-driver = 運転士
home-choose = 機関車を選んでください。
home-bad-id = 「{ $id }」は機関車番号として使えません。この画面では警報は出ません。
home-another = その他の機関車
home-on-foot = 地上作業者
home-open = 開く
home-supervisor = 指令員
home-control-hint = 全列車と警報を地図で監視します。
home-open-control = 指令画面を開く
home-advisory-only = 本システムは運転支援用で、安全認証は受けていません。目視と規則に従って運転してください。
