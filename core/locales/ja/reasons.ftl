## Reasons: what the engine refuses. Tablets carry these too

refusal-out-of-range = 範囲外の値です: { $field }
refusal-not-passable = 接続点 { $node } では { $one } と { $other } の間を通行できません
refusal-unknown-loco = 機関車 { $loco } からの報告はありません
refusal-unknown-person = { $name } という人は追跡されていません
refusal-is-between = { $name } は車両の間にいます。解除できるのは本人だけです
refusal-too-many-people = すでに { $count } 人を追跡しています
refusal-unknown-site = 作業区間 { $name } はありません
refusal-unknown-danger = 異常 { $name } はありません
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
request-not-a-source = { $source } は送信元ではありません。例: loco/210、switch/a、switch/+、detector/C1、plant/BF1、torpedo/+、dispatch/+、crossing/C、controller/C
request-not-recorded = 実施済みですが未記録のため、再起動で取り消されることがあります: { $cause }
request-planner-busy = 別の計画を作成中です。少し待ってからやり直してください
request-no-draft = 実施する計画案がありません
request-draft-outdated = この計画案の作成後に線路の閉鎖かトーピードの移動がありました。計画を作り直してください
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
request-person-reports = { $name } は送信を続けています。本人の端末で終了できます
request-unknown-incident = その警報は記録にありません。保存期間を過ぎた可能性があります
request-no-held-log = この事象のログは保全されていません
request-incident-not-over = この事象はまだ記録中です。終了してから保全してください
request-too-many-held = すでに { $most } 件の事象を保全しています。先にどれかの保全を解除してください
request-note-length = メモは 1〜{ $most } 文字にしてください
request-cars-in-the-way = 計画は留置車両 { $list } を避ける必要があります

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
alarm-shortfalls = 指示どおりに実行できないものがあります
alarm-job-declined = 運転士が作業不可と応答しました。機関車を稼働に戻すまで停止しています
alarm-not-released = 予定を 30 分過ぎても、設備がトーピードを解放していません
alarm-and-more = ほか { $count } 件
alarm-torpedo-elsewhere = 計画では { $torpedo } は { $planned } にあり、台帳の位置に合わせることができません
alarm-torpedo-stray = { $torpedo } は設備にも留置線にもないため、計画から外れています。位置を直すか、移動するか、使用停止にしてください
alarm-person-silent = { $name } が線路内で応答を絶ちました。所在を確認してから登録を解除してください
alarm-person-calls = { $name } が緊急停止を要求しました
alarm-rolling = { $name } が転動しました
alarm-site-requested = { $name } が作業区間を申請しています
alarm-site-overdue = { $name } の作業区間が終了予定を過ぎています
alarm-left-foul = { $name } が { $place } の車両接触限界内にあります
alarm-left-on-crossing = { $name } が踏切 { $place } の上にあります
alarm-unknown-vehicle = 検知器 { $name } が列車のいない場所で車両を検知しました
alarm-derailment = { $name } が傾いています。脱線のおそれがあります
alarm-lost-switch = 分岐器 { $name } の開通方向が不明になりました
alarm-parted = { $name } が { $loco } から分離しました
alarm-wrong-consist = { $name } のタグにより、{ $loco } の編成の誤りが判明しました

## Changes of access. The journal keeps the English, by which they are recognised

change-first-supervisor = { $name } を最初の管理者にしました
change-account-set = アカウント { $name } を設定しました
change-password-set = { $name } のパスワードを変更しました
change-account-removed = アカウント { $name } を削除しました
change-code-issued = 機関車 { $name } の登録コードを発行しました
change-phone-code-issued = { $name } のスマートフォンの登録コードを発行しました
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

## Reasons: why a tracker is refused
request-unknown-tracker = その名前とパスワードの機器はありません
request-tracker-sources = { $name } の送信元は、機関車、人、トピードのいずれか 1 つだけにしてください

## Damage, backups and limits

alarm-damaged = { $name } が破損していました。構内を確認してください
alarm-journal-damaged = ジャーナルが破損していたため、再生データとともに退避しました
alarm-journal-behind = ジャーナルの最新の記録が失われています
alarm-state-unreadable = ジャーナルを読み取れませんでした
alarm-state-from-copy = 閉鎖、トーピード、構内図は { $time } の正常なコピーから復元しました。確認してください
alarm-state-may-be-lost = 閉鎖、速度制限、トーピードが欠けている可能性があります。構内全体を確認してください
alarm-access-from-copy = アクセス一覧が破損していたため、正常なコピーを使用しています
alarm-access-from-journal = アクセス一覧がないため、ジャーナルから復元しました。その後に失効させたものは、もう一度失効させてください
alarm-access-lost = アクセス一覧が失われました。アカウント、タブレット、機器をすべて登録し直すか、バックアップを復元してください
alarm-authority-from-copy = サイト CA が破損していたため、正常なコピーを使用しています
alarm-authority-lost = サイト CA が失われました。すべてのタブレットで新しい CA を信頼するか、バックアップを復元してください
alarm-restored = { $time } のバックアップから復元しました。閉鎖とトーピードを確認し、その後に失効させたものは、もう一度失効させてください
alarm-disk-full = ディスクがいっぱいです。当面は指示と警報だけを記録します
alarm-backup-failed = 定期バックアップに失敗しました
alarm-alerts-dropped = ブローカーが警報を配信していません。ゲートウェイの権限を確認してください
alarm-too-many-trains = { $count } 両の機関車を追跡中のため、新しい機関車を受け付けません。実在しないものの登録を解除してください
alarm-many-strangers = 構内にない { $count } 件以上の ID から報告があり、古いものから破棄しています。機器の ID を確認してください
change-works-checked = 次の事象のあと、構内を確認しました

## The cluster

alarm-no-quorum = ゲートウェイの過半数が成立していません。指示は受け付けず、配車は停止し、踏切は警報を続けます。警報と緊急停止は動作します
alarm-no-standby = ほかのゲートウェイの応答がありません。稼働状況と時計を確認してください
alarm-gateway-silent = { $name } のゲートウェイの応答がありません
request-no-quorum = ゲートウェイの過半数が成立していないため、指示を受け付けませんでした。緊急停止は使えます
request-unconfirmed = ほかのゲートウェイの確認が取れていません。後から有効になることがあるため、状態を見てから再度指示してください
