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
alert-person = 線路内に人
alert-person-named = { $loco } が線路内にいます
alert-held = 移動禁止：{ $name } が車両のそばにいます
alert-runaway = 車両の逸走
alert-runaway-named = { $loco } が逸走
alert-own-runaway = 自列車が転動しています
alert-derailment = 脱線
alert-derailment-named = { $loco } に脱線のおそれ
alert-work-site = 作業区間
alert-work-site-named = { $loco } の作業区間
alert-switch-unsure = 分岐器の開通方向が不明
alert-close-clearance = 狭あい箇所
alert-close-clearance-named = { $loco } は添乗できない狭さです
alert-left-foul = 支障位置に留置
alert-left-foul-named = { $loco } が支障位置にあります
alert-wrong-consist = 編成の相違
alert-wrong-consist-named = { $loco } の連結を確認してください
alert-derailer = 前方に脱線器
alert-secure-cars = 勾配です。転動防止をしてください
alert-comes-from = { $side }から { $train }
alert-moves-beside = { $train } が動いています
alert-holding = { $train } に移動禁止を指示中
alert-stands-near = { $train } が動き出すおそれ
alert-seconds = { $n } 秒
alert-north = 北
alert-north-east = 北東
alert-east = 東
alert-south-east = 南東
alert-south = 南
alert-south-west = 南西
alert-west = 西
alert-north-west = 北西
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
