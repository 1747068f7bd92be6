### Japanese. See docs/control-room.md.

## The name on the language button, and the one in code and JSON

language-name = 日本語
language-name-in-english = Japanese

## Alerts

alert-emergency-stop = 緊急停止
alert-emergency-stop-named = { $loco }から緊急停止
alert-head-on = 正面衝突のおそれ
alert-head-on-named = { $loco }と正面衝突のおそれ
alert-converging = 合流衝突のおそれ
alert-converging-named = { $loco }と合流衝突のおそれ
alert-rear-end = 追突のおそれ
alert-rear-end-named = { $loco }と追突のおそれ
alert-obstacle = 支障車両あり
alert-obstacle-named = { $loco }と接触のおそれ
alert-sideswipe = 側面接触のおそれ
alert-sideswipe-named = { $loco }と側面接触のおそれ
alert-coupling = 連結
alert-coupling-named = { $loco }に連結
alert-lost-train = 所在不明の列車
alert-lost-train-named = { $loco }の所在不明
alert-silent-train = 通信途絶の列車
alert-silent-train-named = { $loco }の通信途絶
alert-cannot-stop = この勾配では停止不能
alert-crossing-obstructed = 踏切支障
alert-crossing-open = 踏切無警報
alert-crossing-unknown = 踏切の状態不明
alert-crossing-failed = 踏切故障
alert-closed-track = 線路閉鎖
alert-end-of-track = 線路終端
alert-wrong-switch = 分岐器が未開通
alert-overspeed = 速度超過
alert-position-lost = 自車位置不明
alert-from-behind = 後方から{ $loco }が接近
alert-unlikely = { $loco }が同じ線路にいる可能性
alert-unlikely-hazard = { $hazard }（在線の可能性がある線路）
alert-limit = 制限 { $kmh } km/h
alert-headline = { $subject }、{ $measure }

## Faulty inputs of a locomotive

input-position = GNSS の位置が更新されないか大きくずれているため、除外しています。アンテナを確認し、受信機を再起動してください。
input-accuracy = 測位精度の申告値が粗すぎるか、実際より良すぎます。アンテナ、補正情報、構内図を確認してください。
input-speed = 受信機の速度を除外しています。単位が km/h か、値が固着していないか確認してください。
input-course = 受信機の進行方位を除外しています。車体の向きではなく進行方向を送信しているか確認してください。
input-wheels = 車輪速度を除外しています。センサー、配線、車輪径の設定を確認してください。
input-gyro = ジャイロを除外しています。取り付けと、単位（度/秒、時計回り）を確認してください。
input-time = データが遅れて届くか、機器の時計がずれています。無線と時計を確認してください。
input-consist = この構内ではあり得ない編成です。運転士に確認して修正してください。

## Causes of sirens

cause-unsure-track = 在線が不確か
cause-unreported-switch = 分岐器の状態不明
cause-unknown-consist = 編成不明
cause-silence = 通信途絶
cause-none = 不確かな点なし
cause-not-recorded = 記録なし

## Equipment that would save sirens

equipment-better-fixes = 測位の高精度化
equipment-switch-reports = 分岐器の状態通知
equipment-both = 両方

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

## The screen of a terminal that has crashed

watchdog-title = 端末が停止しました
watchdog-advice = 警報は出ません。目視で運転してください。
watchdog-restart = 再起動

## Every page of the app

shell-unreachable = ゲートウェイから応答がありません。
shell-unreadable = ゲートウェイの応答を読み取れません。ページを再読み込みしてください。
shell-to-night = 夜間表示
shell-to-day = 昼間表示

## The terminal's job card

job-job = 作業指示
job-haul-full = { $torpedo } を { $from } から { $to } へ
job-haul-empty = 空車 { $torpedo } を { $from } から { $to } へ
job-light = { $to } へ単機回送
job-go = 進路順です: { $to } へ
job-leave-at = { $time } 発車予定
job-for-loco = { $place } { $loco } を待つ
job-for-track = { $place }待機: { $zone } は閉鎖中
job-unseen = { $from } から開始してください
job-failed = 故障扱い: その場で待機
job-here = ここで
job-on = { $track } で
job-ahead = { $n } m 先で
job-reverse = 折返し
job-after = { $locos } の後
job-then = 次 { $time }: { $job }
job-old = 最後に受信した内容です。発車前に指令へ確認してください。

## The terminal's stopping guidance

stopping-dismiss = 非表示
stopping-brake = ブレーキ { $n }
stopping-brake-in = あと { $n } m でブレーキ
stopping-release = ブレーキ緩め
stopping-move-up = 前進
stopping-cannot-stop = 全ブレーキ。停止位置を越えます
stopping-falls-short = 速度不足。力行してください
stopping-sign-not-seen = 目標・地上子を検出できません。目視で確認
stopping-short = { $n } m 手前
stopping-past = { $n } m 過走
stopping-on-mark = 定位置
stopping-off-mark = 定位置外
stopping-unsure = 目視で確認
stopping-curve = 停止曲線と現在速度
stopping-speeds = { $now } km/h · 曲線 { $curve }
stopping-sign-seen = 目標検出中
stopping-no-camera = カメラを使用できません
stopping-calibrate = カメラの校正
stopping-step = 機関車の先端を停止目標から実測した距離に止めて、記録してください。
stopping-range = 距離 (m)
stopping-record = 記録
stopping-looking = 目標なし · 毎秒 { $rate } フレーム
stopping-found = 目標は { $row } 行目 · 毎秒 { $rate } フレーム
stopping-recorded = 記録済み: { $ranges } m
stopping-too-few = 3 点以上記録してください。
stopping-not-steady = 距離に対して目標の位置が単調に変化していません。記録し直してください。
stopping-save = 保存
stopping-forget = カメラを使わない
stopping-cancel = キャンセル

## The driver's terminal

driver-gateway = ゲートウェイ
driver-peers = 端末間通信
driver-alone = 単独
driver-clear = 支障なし
driver-advisory = 注意
driver-warning = 直ちにブレーキ
driver-keep-moving = そのまま進行
driver-no-yard = 構内図を取得中
driver-own-unknown = 自車位置不明
driver-others-unknown = 所在不明の列車あり
driver-consist-unknown = 編成を確認してください
driver-track = 線路 { $name }
driver-track-ahead = 前方の線路
driver-acknowledge = 確認
driver-acknowledged = 確認済み
driver-start-title = 乗務を始めますか
driver-start-advice = 上昇する4つの音が鳴ります。聞こえない場合は音量を上げてください。
driver-start = 乗務開始・音の確認
driver-end-shift = 乗務終了
driver-test-sound = 音の確認
driver-enrol-title = この端末を登録
driver-enrol-advice = 指令員から登録コードを受け取ってください。
driver-code = 登録コード
driver-enrol = 登録
driver-bad-code = コードが誤っているか、使用済みか、期限切れです。
driver-too-many-tries = 試行回数が多すぎます。しばらく待ってください。
driver-wrong-loco = この端末は{ $loco }用です
driver-open-loco = { $loco }を開く
driver-on-peers-for = ゲートウェイ途絶 { $time }。
driver-alone-for = 単独動作中：ゲートウェイ途絶 { $time }。
driver-unseen = 所在不明：{ $locos }。目視で運転してください。
driver-all-unseen = 他の列車は把握できません。目視で運転してください。
driver-all-seen = 列車は端末間通信で把握中。分岐器の状態は不明です。
driver-refused = ゲートウェイが拒否しました：{ $reason }
driver-check-consist = 編成を再設定し、留置した車両があれば指令員に連絡してください。
driver-faulty-consist = この構内ではあり得ない編成です。「編成」をタップして再設定してください。
driver-onlooker = 閲覧のみ：このブラウザーは機関車に登録されていません。
driver-update-waiting = 停車後に更新します。
driver-sound-blocked = 音が出ません
driver-sound-blocked-advice = 画面をタップして音を有効にしてください。
driver-slept = 端末がスリープしていました
driver-hidden = 画面が隠れていました
driver-missed-advice = 警報を見逃した可能性があります。周囲を確認し、この画面を表示したままにしてください。
driver-no-wake-lock = 画面が消える可能性があります
driver-no-wake-lock-advice = 省電力モードを解除してください。
driver-no-location = 位置情報が無効です
driver-no-location-advice = ゲートウェイ途絶に備えて許可してください。
driver-no-storage = 保存できません
driver-no-storage-advice = ゲートウェイなしでは起動できません。
driver-fault-line = { $title }。{ $advice }
driver-understood = 了解
driver-consist = 編成
driver-set-consist = 編成を設定
driver-loaded = 積車
driver-empty = 空車
driver-confirm = 確定
driver-cancel = 取消
driver-which-track = どの線路にいますか
driver-facing-as-moved = 直前の進行方向を向いて左から順
driver-facing = { $direction }を向いて左から順
driver-compass = 北 北東 東 南東 南 南西 西 北西
driver-not-now = あとで
driver-chosen = { $name } を選択済み
driver-chosen-unsent = { $name } を選択済み（未送信）
driver-change-track = 線路を変更
driver-emergency = 緊急停止
driver-emergency-again = 再タップで付近の全列車を停止
driver-emergency-alone = 通信不可：無線で連絡
driver-spoken = { $order }。{ $subject }。
driver-driver-name = 氏名または番号
driver-who-drives = 運転士はどなたですか
driver-sign-on = 乗務者登録
driver-end-shift-question = 乗務を終了しますか
driver-end-shift-advice = 次に乗務を開始するまで、警報音は鳴りません。
driver-yes-end-shift = 終了する
driver-call-sending = 緊急停止を送信中…
driver-call-not-sent = 未送信：無線で連絡
driver-call-received = 緊急停止の受信：{ $list }
driver-control-room = 指令室
driver-done = 完了
driver-yes = はい
driver-no = いいえ
driver-undo = 元に戻す
driver-coupled-question = { $cars } と連結しましたか？
driver-left-question = { $cars } を切り離しましたか？
driver-and-too = はい、{ $cars } も
driver-coupled-to = { $cars } と連結
driver-left-behind = 留置: { $cars }
driver-not-in-train = 編成外: { $cars }
driver-consist-changed = 編成を変更しました
driver-not-coupled = 未連結
driver-load-unknown = 積荷？
driver-add-car = ＋1両
driver-cars-at-end = { $direction }側に変更
driver-leave-here = { $cars } をここに留置
driver-never-coupled = { $cars } は誤入力
driver-no-cars-hint = 単機です。車両があれば、連結している側に追加してください。

## The home page

home-tagline = 構内鉄道の衝突警報
home-driver = 運転士
home-choose = 機関車を選んでください。
home-bad-id = 「{ $id }」は機関車番号として使えません。この画面では警報は出ません。
home-another = その他の機関車
home-open = 開く
home-supervisor = 指令員
home-control-hint = 全列車と警報を地図で監視します。
home-open-control = 指令画面を開く
home-advisory-only = 本システムは運転支援用で、安全認証は受けていません。目視と規則に従って運転してください。

## Control room: the Live tab

live-live = 監視
live-acknowledge = 確認
live-conditions = 線路の状況
live-no-restrictions = 閉鎖・徐行中の線路はありません。
live-closed = 閉鎖中
live-lift = 解除
live-rail = レール状態
live-set-rail = 状態を設定
live-locos = 機関車
live-no-locos = 機関車からの報告はまだありません。
live-speed = 速度
live-age = 経過
live-accuracy = 精度
live-link = 通信
live-rejected = { $n } 件を破棄（最終 { $time }）: { $reason }
live-sensors = センサー
live-messages = 受信数
live-since = 変化時刻
live-offline = 未接続
live-gateway = ゲートウェイ
live-peers = 車間通信のみ
live-alone = 単独
live-outdated = アプリが旧版です
live-close-track = 線路を閉鎖
live-reopen-track = 閉鎖を解除
live-speed-limit = 制限速度 (km/h)
live-set-limit = 速度を制限
live-offset = 位置 (m)
live-park = 留置
live-remove = 撤去
live-remove-question = { $name } に対する警報は出なくなります。実際に撤去されていますか。
live-cars = 両数
live-load = 積載
live-mode = 運転方法
live-correct-consist = 編成を修正
live-correct-track = 在線を修正
live-sign-off = 運用終了
live-sign-off-question = { $loco } に対する警報は出なくなります。線路上から退出していますか。
live-stop-near = 周辺列車を停止
live-stop-question = { $loco } と周辺の列車に直ちに停止するよう指示しますか。
live-move-here = ここへ移す
live-move-question = { $name } はすでに { $place } に留置されています。元の場所では警報が出なくなります。ここへ移動しましたか。
live-choose-mode = 推進か牽引かを選んでください。車両がどちら側にあるか不明です。

## Control room: the Transfers tab

plan-title = 搬送計画
plan-no-plan = 計画はまだありません。下で指示を入力するか、ファイルを選んでください。
plan-planning = 計画中: { $done }
plan-draft = 計画案です。発令するまで運転士には表示されません。
plan-in-force = { $time } から実施中です。
plan-revised = 第 { $n } 回の再計画（{ $cause }）。
plan-late = 遅れ
plan-locomotive = 機関車の状態変更
plan-track = 線路の閉鎖・解除
plan-tap = 出銑の追加
plan-trouble = 再計画できないため、前の計画を続けます: { $why }
plan-release = 発令
plan-discard = 計画案を破棄
plan-end = 計画を終了
plan-end-question = 計画を終了しますか。すべての作業指示が取り消され、再開はできません。
plan-route = 経路
plan-pick = 図の移動または機関車を選ぶと経路を表示します。
plan-timetable = 時刻表
plan-plants = 設備
plan-locos = 機関車
plan-distance = 距離
plan-hauls = { $loco }: { $torpedo } を { $from } から { $to } へ
plan-runs-light = { $loco }: { $from } から { $to } へ単機
plan-key = 塗りつぶしと実線は搬送、それ以外は単機回送です。
plan-orders = 搬送指示
plan-orders-file = 搬送指示（TOML）
plan-taps = 出銑（CSV、任意）
plan-charges = チャージ（CSV、任意）
plan-upload = ファイルを選択: { $what }
plan-make = 計画を作成
plan-changes = 変更
plan-furnace = 高炉
plan-in-minutes = 何分後
plan-pretreat = 予備処理
plan-deslag = 排滓
plan-yes = あり
plan-no = なし
plan-add-tap = 出銑を追加
plan-set = 設定
plan-move = 移動
plan-behind = 遅れ
plan-running = 走行中
plan-standing = 待機中
plan-for-loco = { $loco } 待ち
plan-for-track = { $zone } 閉鎖中
plan-unseen = 出発位置で未確認
plan-working = 稼働
plan-withdrawn = 運用除外
plan-failed = 故障
plan-is-there = 到着済み
plan-arrival-question = { $loco } は { $place } に停車していますか。後方の線路は他の列車に割り当てられます。
plan-heat = 溶銑
plan-converter = 転炉
plan-so-far = 出銑後
plan-at-converter = 転炉到着時
plan-compared = 単純割当との比較（当初計画）
plan-figure = 合計
plan-plan = 計画
plan-greedy = 単純割当
plan-change = 差
plan-bound = 下界
plan-travel = 走行時間
plan-light = 単機走行
plan-tap-delay = 出銑の遅れ
plan-minutes = { $n } 分

## Control room: the Replay tab

replay-play = 再生する
replay-pause = 一時停止
replay-speed = 再生速度
replay-position = 再生位置
replay-not-live = 再生表示 · { $time }
replay-alerts-then = この時点の警報
replay-span = 再生範囲
replay-export = ログを書き出す
replay-export-yard = 構内ファイル
replay-alerts-in-span = 範囲内の警報
replay-outside = その時刻の記録はありません。記録は { $first } から { $last } までです。
replay-gap = { $from } から { $to } までは記録がありません。

## Control room: the Reports tab

reports-reports = 集計
reports-warnings = 警告に至った件数
reports-over-aim = 目標超過の運転士
reports-median = 確認時間の中央値
reports-least-gap = 最小間隔
reports-load = 運転士別の警報数
reports-load-hint = 乗務 10 分あたりの件数です。縦線は目標の 1 件です。
reports-rate = { $rate }（{ $duty }で { $n } 件）
reports-over-time = 警報の推移
reports-response = 確認までの時間
reports-up-to = { $time }以内
reports-later = それ以降
reports-never = 未確認
reports-bursts = 多発とチャタリング
reports-bursts-hint = 多発は 10 分間に 10 件を超える警報、チャタリングは同じ警報が 1 分間に 3 回出ることです。
reports-flood = { $loco } · 多発
reports-count = 件数
reports-closest = 最接近
reports-hotspots = 警報の多い場所
reports-gnss = 測位が悪い場所
reports-poor-for = 測位不良の時間
reports-share = 滞在時間に占める割合
reports-by-cause = 原因別の警告音
reports-total = 乗務 1 時間あたり { $rate } 回（乗務 { $duty }で { $n } 回）。原因が複数あるものは各原因に数えます。
reports-by-kind = 種類別の警告音
reports-by-place = 場所別の警告音
reports-hourly = { $rate }/時（{ $n } 回）
reports-savings = 設備による削減の見込み
reports-method = 下限はその設備で解消する原因だけの警告音、上限は原因の一部であるものも含みます。実際に危険があったものは残ります。
reports-equipment = 設備
reports-sirens = 警告音
reports-per-hour = 乗務 1 時間あたり
reports-switches = 影響の大きい分岐器: { $list }
reports-places = 影響の大きい場所: { $list }
reports-unnamed = { $loco }（乗務者未登録）
reports-left-out = 緊急停止と、ゲートウェイの再起動による警報は集計に含みません。除外：{ $n } 件。

## Control room: the Yard tab

yard-yard = 構内
yard-upload = 地図または構内ファイルから作成
yard-formats = OpenStreetMap（XML、PBF、JSON）、GeoJSON、TOML に対応します。線路や接続点をクリックして修正します。
yard-size = 線路 { $zones } 本、{ $km } km
yard-is-live = 運用中の構内です。
yard-is-draft = 下書きです。運転士にはまだ配信されていません。
yard-rename = 名前を変更
yard-make-live = 運用を開始
yard-make-live-question = 今後すべての警報を { $name } に基づいて出しますか。
yard-vehicles-lost = { $list } の在線する線路がありません。先に移動、削除、または登録解除してください。
yard-restrictions-lost = 閉鎖中または徐行中の線路がありません: { $list }。先に閉鎖と徐行を解除してください。
yard-plan-ended = 使用する線路が変わるため、実施中の計画は終了します。
yard-crossings-removed = 次の踏切は削除され、警報を続けます: { $list }
yard-crossings-restarted = 次の踏切は列車を数え直すまで警報します: { $list }
yard-controllers-outdated = 次の独立した踏切制御器は新しいファイルで再起動が必要です: { $list }
yard-vehicles-unsure = 次の車両は複数の線路に在線するものとして扱います: { $list }
yard-stop-marks-removed = 削除される停止位置: { $list }
yard-beacons-removed = 削除されるビーコン: { $list }
yard-yard-speed-limit-changed = 構内の制限速度が変わります。
yard-speed-limits-changed = 制限速度が変わる線路: { $list }
yard-settings-changed = しきい値、車両、または停止標識の設定が変わります。
yard-tracks-removed = 削除または分割される線路: { $list }
yard-tracks-added = 追加される線路: { $list }
yard-tracks-renamed = 名前が変わる線路: { $list }
yard-and-more = { $list } ほか { $n } 件
yard-outdated-draft = この下書きの作成後に別の版の運用が始まりました。下書きを破棄し、その版から作り直してください。
yard-made-live = { $name } の運用を開始しました。
yard-discard = 下書きを破棄
yard-doubts = 要確認
yard-place = 場所
yard-no-doubts = 確認が必要な箇所はありません。
yard-doubt-count = { $n } 件あります。地図上に丸で示します。
yard-versions = 版の履歴
yard-as-draft = 開く
yard-from-file = ゲートウェイの構内ファイル
yard-download = 運用中の構内を保存
yard-passes = 列車が通行できる組み合わせ
yard-clearance = 車両接触限界まで (m)
yard-set-clearance = 設定
yard-checked = この内容で正しい
yard-replace-draft = 編集中の下書きは適用されておらず、失われます。置き換えますか。
yard-draft-not-kept = この下書きは大きすぎてブラウザーに保存できません。ページを再読み込みすると失われます。

## Control room: the Access tab

access-access = 利用者
access-tablets-hint = コードを発行し、タブレットで機関車の端末画面を開いて入力します。
access-enrol = タブレットを登録
access-code = { $loco } の登録コード: { $code }（{ $time } まで、1 回限り）
access-enrolled = 登録日時
access-in-use = 使用中
access-revoked = 失効
access-revoke = 失効させる
access-revoke-question = { $name } の接続を直ちに禁止しますか。
access-devices = MQTT 機器
access-devices-hint = 機器は登録した送信元（loco/210、switch/+、detector/C1 など）としてのみ送信できます。
access-sources = 送信元
access-add-device = 機器を追加
access-secret = { $name } のパスワード（今回のみ表示）: { $password }
access-accounts = アカウント
access-accounts-hint = 自分のパスワードは、ヘッダーの名前をクリックして変更します。
access-role = 権限
access-supervisor = 指令員
access-viewer = 閲覧のみ
access-mes = MES（出銑とチャージのみ）
access-save-account = アカウントを保存
access-check-name = 名前の確認
access-replace-device = 機器 { $name } は登録済みです。今のパスワードは直ちに無効になり、新しいパスワードを設定するまで接続できません。置き換えますか。
access-replace-account = アカウント { $name } は登録済みです。このパスワードと権限「{ $role }」を設定し、ログイン中の画面を終了しますか。
access-own-account = ご自分のアカウントです。パスワードは、ヘッダーの名前をクリックして変更してください。
access-your-password = 自分のパスワード
access-password-hint = { $n } 文字以上にしてください。権限は変わりません。ほかのログインは終了します。
access-old-password = 現在のパスワード
access-new-password = 新しいパスワード
access-new-password-again = 新しいパスワード（確認）
access-passwords-differ = 新しいパスワードが一致しません。
access-change-password = パスワードを変更

## Control room: the Crossings tab

crossings-crossings = 踏切
crossings-crossing = 踏切
crossings-mode = モード
crossings-road = 道路
crossings-closed = 遮断率
crossings-closed-for = { $crossing }: { $time } 以降の遮断は { $n } 回、計 { $span }。
crossings-counts = 在線数
crossings-approach = 進入方向
crossings-own = 自踏切
crossings-second = 隣接踏切間
crossings-detectors = 検知器
crossings-detector = 検知器
crossings-break-or-mend = 故障 / 復旧
crossings-reset = リセット
crossings-reset-question = 直ちに遮断が解除されることがあります。{ $crossing } の検知器間に列車がいないことを確認しましたか。
crossings-network = 連携
crossings-local = 単独
crossings-degraded = 縮退
crossings-failure = 故障
crossings-self-test = 自己診断
crossings-unheard = 通信途絶
crossings-open = 開放
crossings-warning = 警報中
crossings-obstructed = 支障あり
crossings-working = 正常
crossings-reported = 故障を通知
crossings-silent = 定期通知なし
crossings-stuck = 検知したまま
crossings-out-of-order = 先頭・後尾の欠落
crossings-no-direction = 方向の通知なし
crossings-below-zero = 在線数が負
crossings-never-counted-in = 進入していない列車を検知
crossings-missed-train = 列車の検知漏れ

## Control room: header, menu and banners

frame-menu = メニュー
frame-log-out = ログアウト
frame-read-only = { $name }（閲覧のみ）
frame-no-alerts = 警報なし
frame-alert-count = 警報 { $n } 件
frame-no-data = 最新情報なし
frame-link-lost = ゲートウェイから応答がありません。表示は最新ではありません。
frame-faulty-input = 機関車 { $loco }: { $advice }
frame-stop-all = 全列車の運転士に直ちに停止するよう指示しますか。
frame-stop-called = 緊急停止を発令中です。
frame-end-stop = 緊急停止を解除
frame-end-stop-question = 列車の運転を再開させますか。
frame-cancel = キャンセル
frame-dismiss = 閉じる
frame-more-faults = ほかに { $n } 件の異常があります。引継ぎタブにすべて表示しています。
frame-fault-count = 異常 { $n } 件
frame-crossing-fault = 踏切 { $crossing }：{ $mode }・{ $road }
frame-silent-cab = 機関車 { $loco } は走行中ですが、タブレットが未接続か、音が鳴らない状態です。
frame-waiting = 応答待ち：{ $order }
frame-may-still-apply = ゲートウェイが応答しません。あとから実行される可能性があります。急ぐ場合は無線で連絡してください。
frame-done = 完了：{ $order }
frame-not-done = 未実行：{ $order } — { $cause }
frame-done-unrecorded = 実行済み（未記録）：{ $order } — { $cause }
frame-outcome-unknown = 結果不明：{ $order } — { $cause } やり直す前に、実行されたかどうか確認してください。
frame-upload = アップロード
frame-loading = 読み込み中…
frame-not-loaded = 読み込めません：{ $cause }
frame-try-again = 再試行
frame-mute = 消音する
frame-muted = 消音中
frame-sound-blocked = クリックで音を有効化

## Control room: the Journal tab

journal-journal = 記録
journal-actions = 操作
journal-author = 操作者
journal-offline = ゲートウェイ不通中の端末記録
journal-only-latest = 最新の { $n } 件です。残りは期間を短くして表示してください。
journal-what = 内容
journal-by-driver = 運転士の確認
journal-driven-by = 運転士：{ $name }
journal-seen-in-control-room = 指令室で確認：{ $signature }
journal-from-restart = ゲートウェイの再起動によるもの
journal-held = 保全中の事象
journal-held-by = 保全者
journal-drivers = 運転士
journal-signed-on = { $name } が { $loco } に乗務（{ $time }）
journal-signed-off = { $loco } の乗務終了（{ $time }）
journal-alarms = ゲートウェイの異常
journal-alarm-over = 異常解消：{ $subject }
journal-plan = 計画の変更
journal-yard = 構内図の変更
journal-yard-made-live = { $name } を適用
journal-access = アクセスの変更

## Control room: logging in

login-log-in = ログイン
login-setup-code = セットアップコード
login-setup-hint = 最初の指令員アカウントを作成します。セットアップコードはゲートウェイの起動時に表示されています。パスワードは { $n } 文字以上です。
login-create = アカウントを作成
login-no-pages = { $name } は製造実行システム（MES）用のアカウントです。API 専用のため、指令画面に表示できるページはありません。別のアカウントを使うには、ログアウトしてください。

## Control room: the map

map-map = 構内地図。矢印キーで移動、プラスとマイナスで拡大・縮小します。
map-zoom-in = 拡大
map-zoom-out = 縮小
map-show-all = 構内全体を表示
map-diagram = 配線略図で表示

## Control room: search, alerts and the card of what is selected

scene-all-clear = 警報はありません。
scene-unacknowledged = 未確認
scene-seen-by = 確認済み: { $signature }
scene-unlikely = 注意（無音・在線の可能性は低い）
scene-in-doubt = 不確かな点
scene-raised = 発報
scene-distance = 線路に沿った距離
scene-less-pushed = − 推進長
scene-less-braking = − 制動距離
scene-less-error = − 位置誤差
scene-result = = 余裕
scene-thresholds = 注意 / 警告
scene-risk-steps = 危険度の段階
scene-limit = 制限速度
scene-selection = 選択中の項目
scene-follow = 追尾
scene-stop-following = 追尾を解除
scene-gone = 現在はありません
scene-ended = 解除済み
scene-also-on = 他の在線候補
scene-speed = 速度
scene-consist = 編成
scene-length = 長さ
scene-braking = 制動距離
scene-error = 位置誤差
scene-age = 最終測位
scene-ago = { $age }前
scene-open = 開通
scene-closed = 閉鎖中
scene-gradient = 勾配
scene-set = 開通方向
scene-passes = 通行可能
scene-search = 列車・トーピード・線路・分岐器を検索
scene-kind = 種類
scene-nothing-found = 該当するものはありません。

## Control room: choosing a period

period-period = 期間
period-this-shift = 今の勤務
period-last-shift = 前の勤務
period-day = 過去 24 時間
period-week = 過去 7 日間
period-custom = 期間を指定
period-shifts = 勤務の開始時刻（時）
period-from = 開始
period-to = 終了
period-show = 表示
period-no-dates = 両方の日時を入力してください。
period-backward = 終了は開始より後にしてください。
period-bad-hour = { $text } は時刻として読めません。「6, 14, 22」や「7:30, 19:30」のように入力してください。

## Control room: the Stops tab

stops-stops = 定点停止
stops-none-yet = 停止の記録はまだありません。構内ファイルの停止位置、またはブレーキ指令と減速度を送信する機関車が必要です。
stops-errors = 停止位置誤差 (m、過走が正)
stops-offsets = 減速度偏差 (m/s²)
stops-dead-times = むだ時間 (秒)
stops-learned = 学習値
stops-in-use = 警報に使用中
stops-worsening = ブレーキが劣化しています。点検してください。
stops-better = ブレーキは警報の想定より良好です。
stops-accept = 学習値を承認
stops-consent = { $loco } のブレーキの学習値を承認しますか。想定より良好な場合、警報のタイミングが遅くなります。

## Control room: units

unit-seconds = { $n } 秒
unit-minutes = { $n } 分
unit-hours = { $n } 時間
unit-days = { $n } 日

## Control room: words that several tabs use

common-control-room = 指令画面
common-name = 名前
common-password = パスワード
common-none = ありません。
common-state = 状態
common-time = 時刻
common-loco = 機関車
common-tablets = タブレット
common-track = 線路
common-node = 接続点
common-torpedo = トーピード
common-alert = 警報
common-alerts = 警報
common-level = レベル
common-gap = 間隔
common-margin = 余裕
common-acknowledged = 確認
common-replay = 再生
common-csv = CSV を保存
common-close = 閉じる
common-unknown = 不明
common-emergency-stop = 緊急停止
common-advisory = 注意
common-warning = 警告
common-clear = 解除
common-dry = 乾燥
common-wet = 湿潤
common-slippery = 滑りやすい
common-pushing = 推進
common-towing = 牽引
common-loaded = 積車
common-empty = 空車
common-light-engine = 単機
common-cars = { $load } { $cars } 両
common-closed-track = 線路 { $zone } を閉鎖
common-reopened-track = 線路 { $zone } の閉鎖を解除
common-limited = 線路 { $zone } を { $speed } に制限
common-unlimited = 線路 { $zone } の速度制限を解除
common-rail-set = レール状態: { $condition }
common-placed = トーピード { $torpedo } を { $place } に留置
common-removed = トーピード { $torpedo } を撤去
common-consist-set = { $loco } の編成: { $consist }
common-track-set = { $loco } の在線を線路 { $zone } に修正
common-brakes-alarm = ブレーキが劣化しています。「定点停止」タブを確認してください。
common-brakes-set = { $loco } のブレーキ特性を { $delay } 秒、{ $offset } m/s² に設定
common-signed-off = { $loco } の運用を終了
common-stopped-all = 全列車に緊急停止を発令
common-stopped-near = { $loco } の周辺に緊急停止を発令
common-stop-ended = 緊急停止を解除
common-crossings-restarted = 検知器の通信途絶により踏切の在線数を破棄
common-crossing-reset = 踏切 { $crossing } の在線をリセット
common-stale = 位置情報が途絶えています
common-lost = 所在不明: 最終位置を表示中
common-unplaced = 線路上に位置を特定できません
common-absent = 構外、または測位未受信
common-journal-alarm = 記録を保存できません。警報は継続しています。
common-broker-alarm = 位置情報がゲートウェイに届いていません。
common-gateway-alarm = ゲートウェイの点検が必要です。
common-report = 事象報告書
common-replace = 置き換える
common-print = 印刷
common-driver = 運転士
common-shift-not-started = 乗務未開始

## Reasons: errors and doubts of the yard check

check-unknown-format = 形式 { $format } にはこのリリースは対応していません
check-duplicate-id = 同じ ID の項目が前にあります
check-missing = { $table } { $id } がありません
check-out-of-range = { $value } は { $low }～{ $high } の範囲外です
check-same-ends = 線路は異なる 2 つの接続点を結ぶ必要があります
check-pair-elsewhere = 線路 { $zone } はこの接続点につながっていません
check-paired-with-itself = 線路 { $zone } が自身と組になっています
check-not-a-pass = この組み合わせは接続点の passes にありません
check-locked-and-sprung = 分岐器に locked と sprung の両方は指定できません
check-bad-id = ID は 1～{ $most } 文字で、制御文字は使えません
check-not-a-topic-level = この ID は MQTT トピックの一部になるため、/、+、# は使えません
check-count = { $low }～{ $high } 個必要ですが、{ $count } 個あります
check-less-than = { $field } 以上にしてください
check-same-as = { $field } とは別の値にしてください
check-off-earth = { $point } 番目の点が度単位の [経度, 緯度] ではありません
check-not-an-end-of = 線路 { $zone } の両端のどちらかを指定してください
check-bad-hues = 色相の範囲は 180° 未満とし、paint_deg を含めてください
check-margins-unsorted = 前の値以上にしてください
check-own-neighbour = この踏切自身の ID は指定できません
check-nearly-meets = 線路 { $zone } の { $gap } m 手前で途切れています。接続すべきではありませんか
check-no-pass = 線路 { $zone } からこの接続点を通過できる列車はありません
check-sharp-pass = 線路 { $from } から { $to } へ通過すると、列車の向きが { $degrees }° 変わります
check-unused = この接続点につながる線路がありません
check-not-an-end = { $zones } 本の線路がつながっているため、ここは終端ではありません
check-shape-misses-node = 端点が、他の線路から求めた接続点 { $node } の位置から { $gap } m 離れています
check-shape-length = 形状の長さは { $length } m です
check-no-shape = 他の線路には形状があります。形状がないと、この線路上に位置を特定できません
check-separate-piece = 最大の線路網につながっていない部分（線路 { $zones } 本、計 { $length } m）にあります
check-no-route = { $start } から道路を横切って { $stop } へ至る経路がないため、踏切は警報し続けます
check-too-short = { $kmh } km/h では { $start } による警報時間は { $seconds } 秒です。20 秒必要です
check-unguarded-branch = 接続点 { $node } の線路 { $zone } から列車が検知されずに出入りできます。検知器が必要です
check-not-directional = { $detector } は双方向に使う線路にあるため、先頭・後尾・方向の通知が必要です（directional = true）
check-neighbour-apart = { $crossing } には、検知器で守られた線路でこの進入区間とつながる進入区間がないため、その在線数は使われません
check-neighbour-elsewhere = この踏切と { $crossing } の一方だけが standalone のため、互いに通信しません
check-no-approach = 線路 { $zone } の道路を通る進入区間がないため、そこを走る列車には警報が出ません
check-guess-single-slip = シングルスリップですが、どちら側かが地図にありません。存在しない渡りを削除してください
check-guess-switch-at-crossing = 交差部に分岐器があるため、ダブルスリップとみなしました。存在しない渡りを削除してください
check-guess-shallow-crossing = 浅い角度で交差しているため、ダブルスリップとみなしました。ダイヤモンドクロッシングであれば渡りを削除してください
check-guess-wide-crossing = 大きな角度で交差しているため、ダイヤモンドクロッシングとみなしました。渡れる場合は渡りを追加してください
check-guess-sharp-leg = 分岐器としては曲がりが急な線路があります。通行できる組み合わせを確認してください
check-guess-legs-do-not-cross = 地図ではダイヤモンドクロッシングかスリップですが、線路が交差していません。通行できる組み合わせを確認してください
check-guess-many-legs = 5 本以上の線路が集まっています。通行できる組み合わせを確認してください
check-guess-lacks-a-leg = 地図では分岐器かダイヤモンドクロッシングですが、線路の 1 本が廃止済みか地図の範囲外です
check-guess-doubles-back = 線路が折り返しているため、前端側が地図にない分岐器とみなしました
check-guess-runs-on = 地図では車止めですが、線路が続いています。通行可能のままにしました
check-guess-long-clearance = { $metres } m 先でも線路の間隔が狭く、すれ違えません。車両接触限界を実測してください
check-guess-close-again = ここから分かれた 2 本の線路が { $metres } m 先で再び接近し、すれ違えません。図面を確認してください
check-as-written = { $text }

## Reasons: what the engine refuses. Tablets carry these too

refusal-out-of-range = 範囲外の値です: { $field }
refusal-not-passable = 接続点 { $node } では { $one } と { $other } の間を通行できません
refusal-unknown-loco = 機関車 { $loco } からの報告はありません
refusal-unknown-torpedo = トーピード { $torpedo } は留置されていません
refusal-too-far = 機関車 { $loco } は線路 { $zone } の近くにいません
refusal-unknown-detector = 構内に検知器 { $detector } はありません
refusal-unknown-crossing = 構内に検知器のある踏切 { $crossing } はありません
refusal-no-such-alert = 該当する警報はありません
refusal-too-many-trains = すでに { $count } 本の列車を追跡しています
refusal-too-many-parked = すでに { $count } 両が留置されています
refusal-foreign = 別の構内、時刻またはリリースの状態です
refusal-may-not-order = { $name } にはその指示の権限がありません
refusal-moving = { $loco } は走行中です
refusal-lookup-zone = 構内に線路 { $zone } はありません
refusal-lookup-node = 構内に接続点 { $node } はありません
refusal-lookup-not-an-end = 接続点 { $node } は線路 { $zone } の端ではありません
refusal-lookup-off-zone = 位置 { $offset } m は線路 { $zone }（長さ { $length } m）の範囲外です
refusal-report-version = 踏切 { $crossing } の報告は版 { $version } ですが、このリリースが対応するのは版 { $known } です
refusal-report-layout = 踏切 { $crossing } は検知器または踏切が異なる構内ファイルで動作しています
refusal-not-in-register = 台帳にトーピード { $torpedo } はありません
refusal-not-in-train = トーピード { $torpedo } はこの編成にありません
refusal-not-touching = 編成はトーピード { $torpedo } に接して停止していません
refusal-not-a-number = { $torpedo } はトーピードの番号にできません。1～64文字で、「名前/数字」の形でないものにしてください
refusal-train-full = この構内の編成は最大 { $count } 両です
refusal-no-room-for-record = 台帳に記録できるトーピードは最大 { $count } 両です

## Why a request to the gateway is refused

request-outdated-draft = この下書きの作成後に別の版の運用が始まりました。下書きを破棄し、その版から作り直してください
request-vehicles-lost = { $list } の在線する線路がありません。先に移動、削除、または登録解除してください
request-restriction-lost = 先に線路の閉鎖と徐行を解除してください
request-wrong-password = 名前またはパスワードが違います
request-wrong-code = コードが違うか、使用済み、または期限切れです
request-too-many-attempts = 失敗が続きました。1 分お待ちください
request-failed = 処理に失敗しました: { $cause }
request-password-length = パスワードは { $least } 文字以上 { $most } 文字以下です
request-tablet-name = tablet- で始まる名前はタブレット専用です
request-account-role = アカウントは管理者、閲覧者、MES のいずれかです
request-last-supervisor = 最後の管理者です。先に別の管理者を追加してください
request-device-rights = 機器には送信元か読み取り権限が必要です
request-unknown-account = アカウント { $name } はありません
request-unknown-tablet = タブレット { $name } はありません
request-unknown-device = 機器 { $name } はありません
request-name-rule = 名前は 1 文字以上 { $most } 文字以下です。「:」「/」、先頭のピリオド、前後の空白は使えません
request-limit-reached = 上限の { $most } 件に達しました
request-not-a-source = { $source } は送信元ではありません。例: loco/210、switch/a、switch/+、detector/C1、plant/BF1、torpedo/+、crossing/C、controller/C
request-not-recorded = 実施済みですが未記録のため、再起動で取り消されることがあります: { $cause }
request-planner-busy = 別の計画を作成中です。少し待ってからやり直してください
request-no-draft = 実施する計画案がありません
request-plan-in-force = 実施中の計画があります。先に終了してください
request-draft-of-old-yard = 計画案の作成後に構内が変更されました
request-no-plan = 実施中の計画はありません
request-not-permitted = { $name } にはその権限がありません
request-not-logged-in = ログインするか、このタブレットを登録してください
request-unknown-stop-mark = その停止位置はありません
request-nothing-learned = { $loco } についてはまだ学習していません
request-span-backward = 終了が開始より前です
request-span-too-long = この期間には { $most } 件を超える記録があります。期間を短くしてください
request-outside-journal = 記録は { $first } から { $last } までです
request-span-over-yard-change = { $time } に構内が変更されました。その前後を別々に書き出してください
request-speaks-for-another = { $name } には { $loco } の報告をする権限がありません
request-unknown-detector = その検知器はありません
request-unknown-yard-version = 記録にその版の構内はありません
request-unknown-table = 書き出せる表は { $list }, { $last } です
request-bad-time = { $name }: { $text } は RFC 3339 の時刻ではありません。例: 2026-03-02T08:00:00Z
request-implausible-arrival = 範囲外の値です: error_m（±100）または accuracy_m（0～1000）
request-demo-is-local = デモには localhost からのみ接続できます
request-use-https = https で接続してください
request-other-site = 他のサイトのページからはこのゲートウェイを使えません
request-stopping = ゲートウェイは停止処理中です
request-unreadable = 要求を受け付けられません: { $detail }
request-internal-error = ゲートウェイでエラーが発生しました: { $detail }
request-limit-above-own = この線路の制限は { $own } km/h のため、{ $kmh } km/h の制限は効きません
request-still-reports = { $loco } はまだ報告を送っているため、編成を失ったまますぐに戻ります。先に受信機の電源を切ってください
request-unknown-incident = その警報は記録にありません。保存期間を過ぎた可能性があります
request-no-held-log = この事象のログは保全されていません
request-incident-not-over = この事象はまだ記録中です。終了してから保全してください
request-too-many-held = すでに { $most } 件の事象を保全しています。先にどれかの保全を解除してください
request-note-length = メモは 1〜{ $most } 文字にしてください
request-out-of-service = トーピード { $torpedo } は休止中です。指示から外すか、運用に戻してください
request-cars-in-the-way = 計画は留置車両 { $list } を避ける必要があります

## Reasons: why orders cannot be met. No two may read alike in English, by which they are recognised

unmet-tap = 出銑 { $number }
unmet-charge = チャージ { $number }
unmet-tap-count = 出銑の数
unmet-loco-count = 機関車の数
unmet-saved-plan = 保存された計画
unmet-validator = 計画の検証
unmet-invalid = 計画が規則に反しています: { $detail }
unmet-out-of-range = { $value } は { $low }～{ $high } の範囲外です
unmet-format = このリリースが読めるのは形式 { $known } で、{ $format } ではありません
unmet-bad-id = ID は 1～64 文字です
unmet-given-twice = 重複しています
unmet-zone-taken = 線路 { $zone } は { $other } が使用しています
unmet-zone-short = 線路 { $zone } の長さが { $metres } m 足りません
unmet-no-mouth = 線路 { $zone } は行き止まりではなく、mouth の指定もありません
unmet-too-many-places = 場所の数が上限の { $most } を超えています
unmet-unequal-counts = 出銑 { $taps } 回に対してチャージが { $charges } 回です。同数にしてください
unmet-siding-full = 留置できるトーピードは { $capacity } 両で、{ $count } 両は入りません
unmet-unknown-pretreatment = treatment.pretreat_min に { $name } がありません
unmet-no-process = process = { $process } の設備がありません
unmet-unknown-plant = process = { $process } の設備 { $plant } はありません
unmet-unknown-loco = 搬送指示にありません
unmet-no-loco = { $place } へ行ける稼働中の機関車がありません
unmet-no-refuge = 待機する機関車が空いている待避線へ行けません
unmet-no-torpedo = 到達できる留置線に空のトーピードが残っていません
unmet-no-room = 到達できる留置線に、使用後のトーピードを置く空きがありません
unmet-no-route-to-siding = トーピードを転炉から留置線へ運べる経路がありません
unmet-no-route-to-furnace = トーピードを { $furnace } へ運べる経路がありません
unmet-no-route-to-converter = トーピードを { $furnace } から各処理を経て { $converter } へ運べる経路がありません
unmet-tap-late = 最良の計画でも { $plant } へのトーピードの準備が { $minutes } 分遅れます（treatment.max_tap_delay_min は { $allowed }）。出銑の間隔を空けるか、設備または機関車を追加してください
unmet-stuck = 移動を完了できません
unmet-misfit = 構内および搬送指示と一致しません
unmet-zone-gone = 削除または分割されています
unmet-node-parted = 計画中の移動が通過できなくなりました

## Reasons: why a map, a yard file or orders cannot be read

file-orders = 搬送指示
file-taps = 出銑
file-charges = チャージ
file-line = { $line } 行目
file-cell = { $line } 行目、列 { $column }
file-feature = { $number } 番目の地物
file-element = { $number } 番目の要素
file-errors = エラー { $count } 件
file-more-errors = 残りは `yardwatch check` で確認できます
file-too-large = ファイルが大きすぎます: { $detail }
file-empty = ファイルが空です
file-compressed = 圧縮ファイルです。先に展開してください
file-bad-toml = TOML を読み取れません: { $detail }
file-odd-space = TOML を読み取れません: { $detail }。この行には全角スペースかノーブレークスペースがあり、引用符の外では使えません
file-bad-json = JSON を読み取れません
file-bad-xml = XML を読み取れません: { $detail }
file-bad-pbf = PBF が壊れているか、途中で切れています
file-wrong-root = <{ $root }> が必要ですが、<{ $name }> があります
file-cut-short = </{ $root }> の前でファイルが終わっています。途中で切れていませんか
file-bad-attribute = { $attribute }={ $text } は数値ではありません
file-no-attribute = <{ $element }> に { $attribute } がありません
file-not-a-map = OSM XML、OSM PBF、Overpass JSON、GeoJSON のいずれでもありません
file-json-too-large = JSON の地図は { $most } MiB までです
file-json-not-a-map = この JSON には GeoJSON の `type` も Overpass の `elements` もありません
file-elements-not-a-list = `elements` が配列ではありません
file-not-a-node = { $kind } は node ではありません
file-half-a-place = node に lat と lon の一方しかありません
file-bad-position = 位置には経度と緯度が必要です
file-not-degrees = lat または lon が度単位ではありません
file-no-nodes = railway=rail の way に node がありません。Overpass で `out geom` を指定してください
file-incomplete = Overpass の応答が不完全です: { $remark }
file-no-track = 地図に線路がありません。railway=rail の way も、タグのない線もありません
file-no-track-in-area = 指定範囲（西,南,東,北の順）に線路がありません
file-off-earth = { $source } に経緯度でない点があります。地図を WGS 84 で保存してください
file-too-many-points = 線路の点が { $most } 個を超えています。範囲を絞って取り込んでください
file-too-wide = 線路の広がりが { $km } km を超えています。範囲を絞って取り込んでください
file-no-header = 列 { $names } のある見出し行がありません
file-column-twice = { $line } 行目: 列 { $name } が 2 つあります
file-too-many-cells = { $line } 行目: 見出しは { $columns } 列ですが、セルが { $cells } 個あります
file-no-rows = 見出しの下に行がありません
file-too-many-rows = 上限の { $most } 行を超えています
file-cell-empty = { $cell } は空欄です
file-not-a-number = { $cell } は数値ではありません
file-not-yes-or-no = { $cell } は「有」「無」のどちらでもありません
file-ambiguous-comma = { $cell } のコンマは小数点か桁区切りか判別できません。コンマを削除してください
file-ambiguous-point = { $cell } のピリオドは小数点か桁区切りか判別できません。整数の分か h:mm:ss で入力してください

## Reasons: alarms for the supervisor

alarm-no-broker = MQTT ブローカーに接続できません
alarm-slow-disk = ディスクが遅すぎます
alarm-certificate = 証明書の有効期限は { $time } です
alarm-brakes = { $locos } のブレーキが悪化しています
alarm-clock-ahead = システム時計がゲートウェイより { $seconds } 秒進んでいます。警報には影響しませんが、記録の時刻がその分ずれます
alarm-clock-behind = システム時計がゲートウェイより { $seconds } 秒遅れています。警報には影響しませんが、記録の時刻がその分ずれます
alarm-yard-not-live = 構内ファイルは適用されていません
alarm-no-track-for = { $cars } の線路がありません。移動または削除してから再起動してください
alarm-plan-lost = 実行中の計画が失われました。新しい計画を発行してください
alarm-plan-file-missing = 計画のファイルがなく、記録は古いコピーの可能性があります
alarm-plan-misfit = 新しい構内に合いません
alarm-plan-from-journal = 実行中の計画を記録から復元しました。内容を確認してください
alarm-plan-not-saved = 再起動すると計画は失われます
alarm-no-replan = 搬送を再計画できません
alarm-dispatch-failed = 配車処理でエラーが発生しました
alarm-webhook-fails = Webhook に通知が届きません
alarm-webhook-queue-full = 送信待ちが多すぎるため、新しい通知を破棄しています
alarm-may-be-coupled = { $other } が { $torpedo } から離れましたが、連結の有無が未回答です
alarm-may-be-left = { $other } が作業指示の場所で { $torpedo } を切り離したか未回答です
alarm-may-be-another = { $torpedo } は { $other } の可能性があります。台帳の { $other } は元の位置のままです
alarm-place-unsure = { $torpedo } が { $other } に留置されたかは確実ではありません
alarm-no-place = { $other } が切り離した { $torpedo } の位置を登録できず、警報の対象になっていません
alarm-relining-due = { $torpedo } は耐火物の張り替え時期です（{ $trips } 回、{ $tonnes } t）
alarm-more-torpedoes = ほかに確認が必要なトーピード: { $count } 両
alarm-register-full = トーピード台帳が上限に達し、新しい車両を登録できません
alarm-most-parked = 留置車両が { $count } 両あります
alarm-most-records = 記録のあるトーピードが { $count } 両あります
alarm-most-left = { $loco } が留置した車両が { $count } 両あります
alarm-plan-disagrees = 計画とトーピード台帳が一致しません
alarm-torpedo-elsewhere = { $torpedo } は計画では { $planned }、台帳では { $zone } にあります

## Changes of access. The journal keeps the English, by which they are recognised

change-first-supervisor = { $name } を最初の管理者にしました
change-account-set = アカウント { $name } を設定しました
change-password-set = { $name } のパスワードを変更しました
change-account-removed = アカウント { $name } を削除しました
change-code-issued = 機関車 { $name } の登録コードを発行しました
change-tablet-enrolled = タブレットを登録しました
change-device-set = 機器 { $name } を設定しました
change-device-revoked = 機器 { $name } を無効にしました
change-tablet-revoked = { $name } を無効にしました
change-file-changed = access.json の変更を取り込みました

## The text of a webhook's messages

webhook-warning = { $loco } への警告：{ $alert }
webhook-crossing = 踏切 { $crossing } が故障しています
webhook-alarm = 異常：{ $cause }
webhook-ended = 解消。{ $text }

## What lies ahead, in the terminal's calm view

outlook-switch = 次の分岐器
outlook-hazard = 前方
outlook-stops-in = 停止距離
outlook-left = 左
outlook-right = 右
outlook-set = 開通
outlook-against = 未開通
outlook-unknown = 目視確認
outlook-train = 列車 { $loco }
outlook-cars = 留置車 { $name }
outlook-crossing = 踏切
outlook-limit = 制限 { $kmh } km/h

## Control room: the Handover tab

handover-handover = 引継ぎ
handover-as-of = 引継ぎ・{ $time }
handover-failed = 故障・異常
handover-nothing-failed = 故障・異常はありません。
handover-restricted = 閉鎖・徐行
handover-parked = 留置
handover-planned = 計画
handover-next-taps = 次の出銑
handover-no-taps = 残りの出銑はありません。
handover-on-duty = 乗務中の運転士
handover-nobody = 乗務者登録はありません。
handover-notes = 次の番への申し送り
handover-no-notes = メモはありません。
handover-new-note = 新しいメモ
handover-add-note = メモを追加
handover-no-plan = 実行中の計画はありません。

## Control room: the report of an incident

incident-choose = 報告書は、各タブの警報から開きます。
incident-title = 事象報告書：{ $alert }
incident-recording = 記録中です。この報告書はまだ完結していません。
incident-not-held = 未保全：記録の保存期間が過ぎると消えます。
incident-held = 保存期間後も保全（{ $name }、{ $time }）。
incident-hold = 保全する
incident-end-hold = 保全を解除
incident-end-hold-question = 記録の保存期間を過ぎている場合、報告書とログは失われ、元に戻せません。保全を解除しますか。
incident-least-gap = 最小間隔
incident-least-margin = 最小余裕
incident-acknowledged-after = 運転士の確認まで
incident-lasted = 継続時間
incident-map = 位置図
incident-no-map = 列車の位置は特定されていませんでした。
incident-map-key = 濃色：発報時の車両。灰色：最接近時の列車。淡い帯：危険箇所までの線路。破線：閉鎖中の線路。
incident-over-time = 速度と距離
incident-speeds = km/h
incident-distances = m
incident-trains = 発報時の列車
incident-nobody = 未登録
incident-no-tablet = 接続なし
incident-tablet-working = 接続中・異常なし
incident-tablet-lost = 接続断
incident-in-force = 有効だった指令
incident-no-orders = 閉鎖・徐行中の線路はありませんでした。
incident-events = 経過（誰に、何を、いつ）
incident-since-raised = 秒
incident-gateway = ゲートウェイ
incident-notes = メモ
incident-method = 位置と速度は受信機からの推定値です。ゲートウェイの警報は、その運転士向けに判定した内容です。接続中のタブレットは同じ位置から同じ判定を行います。タブレット名の警報は、ゲートウェイ途絶中にそのタブレットが記録したものです。

torpedoes-title = トーピード
torpedoes-fleet = 車両一覧
torpedoes-full = 積車
torpedoes-empty-in-service = 運用中の空車
torpedoes-out-of-service = 休止中
torpedoes-to-check = 要確認
torpedoes-filter = 番号・線路・機関車で検索
torpedoes-none-yet = 台帳にトーピードがありません。ライブ地図で留置するか、計画を発令してください。
torpedoes-none-matches = 該当するトーピードはありません。
torpedoes-only-first = 最初の { $n } 両のみ表示しています。
torpedoes-where = 位置
torpedoes-load = 積荷
torpedoes-length = 長さ
torpedoes-temperature = 温度
torpedoes-since-relining = 張り替え以降
torpedoes-parked-for = 留置時間
torpedoes-not-listed = この名前では台帳にありません。
torpedoes-show-on-map = 地図で表示
torpedoes-open = 履歴と整備
torpedoes-in-train = { $loco } に連結、{ $track }
torpedoes-no-place = 位置なし
torpedoes-lining = { $trips } 回、{ $tonnes }
torpedoes-measured-at = { $time } の実測 { $degrees }
torpedoes-may-be-coupled = { $loco } が牽引した可能性があります。
torpedoes-may-be-left = { $loco } が作業指示の場所に留置した可能性があります。
torpedoes-may-be = { $number } の可能性があります。
torpedoes-place-unsure = 位置が確実ではありません。
torpedoes-not-placed = { $loco } が切り離しました。地図で留置するまで警報の対象になりません。
torpedoes-no-number = 番号が未登録です。
torpedoes-withdrawn = 休止中: { $reason }
torpedoes-relining-due = 張り替え時期です。
torpedoes-relining-near = まもなく張り替え時期です。
torpedoes-is-coupled = 編成に連結されている
torpedoes-is-parked = 留置されている
torpedoes-is-that-car = そのトーピードである
torpedoes-is-another-car = 別の車両である
torpedoes-is-right = 登録内容を確認済みにする
torpedoes-number = 番号
torpedoes-set-number = 番号を設定
torpedoes-same-car-question = 台帳の { $number } の位置は「{ $place }」です。{ $torpedo } はそのトーピードですか？元の位置は警報の対象でなくなります。
torpedoes-set-load = 積荷を設定
torpedoes-trips = 回数
torpedoes-tonnes = トン数
torpedoes-set-lining = 修正
torpedoes-relined = 張り替え済み
torpedoes-relined-question = { $torpedo } の耐火物を張り替えましたか？回数とトン数はゼロに戻ります。
torpedoes-reason = 理由
torpedoes-take-out = 休止にする
torpedoes-return = 運用に戻す
torpedoes-limit = 張り替えの基準
torpedoes-limit-hint = どちらかの90%で表示し、100%でアラームを出します。空欄は基準なしです。
torpedoes-set-limit = 基準を設定
torpedoes-named = { $torpedo } を { $value } に変更
torpedoes-confirmed = { $torpedo } の登録内容を確認
torpedoes-load-set = { $torpedo } の積荷: { $value }
torpedoes-taken-out = { $torpedo } を休止: { $value }
torpedoes-returned = { $torpedo } を運用に復帰
torpedoes-lining-set = { $torpedo } の張り替え以降: { $value }
torpedoes-limit-set = 張り替えの基準: { $value }
torpedoes-has = { $loco } は { $torpedo } を連結
torpedoes-has-not = { $loco } は { $torpedo } を連結していない
torpedoes-has-left = { $loco } は { $torpedo } を留置
torpedoes-cars-changed = { $loco } の編成を変更
torpedoes-couplings = 運転台で入力された連結
torpedoes-coupling = { $loco }: 編成 { $cars }、留置 { $parked }
torpedoes-cycles = サイクル
torpedoes-turnaround = 受銑から次の受銑までの時間（分）
torpedoes-temperature-loss = 受銑から払い出しまでの温度降下（°C）
torpedoes-not-measured = この期間に始まったサイクルには、まだこの値がありません。
torpedoes-mean-of = { $value }（{ $n } 回の平均）
torpedoes-history = 履歴
torpedoes-no-cycles = サイクルの記録はありません。
torpedoes-began = 開始
torpedoes-iron = 溶銑量
torpedoes-loss = 温度降下
torpedoes-time-empty = 空車時間
torpedoes-round = 回転時間
torpedoes-tap = 受銑
torpedoes-treatment = 処理
torpedoes-pour = 払い出し
torpedoes-alarm = { $time } トーピード台帳: { $detail }
torpedoes-change = 登録内容と整備
