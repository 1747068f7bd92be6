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
file-not-a-map = 1 行目: OSM XML、OSM PBF、Overpass JSON、GeoJSON、シェープファイル、GeoPackage のいずれでもありません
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
file-off-earth = { $source } に経度・緯度でない点があります。EPSG:6673 のように座標系を指定してください
file-too-many-points = 線路の点が { $most } 個を超えています。範囲を絞って取り込んでください
file-too-wide = 線路の広がりが { $km } km を超えています。範囲を絞って取り込んでください
file-no-header = 列 { $names } のある見出し行がありません
file-column-twice = { $line } 行目: 列 { $name } が 2 つあります
file-too-many-cells = { $line } 行目: 見出しは { $columns } 列ですが、セルが { $cells } 個あります
file-no-rows = 見出しの下に行がありません
file-too-many-rows = 上限の { $most } 行を超えています
file-cell-empty = { $cell } は空欄です
file-not-a-number = { $cell } は数値ではありません
file-not-a-clock-time = { $cell } は 14:30 や 2026-03-02 14:30 のような時刻ではありません
file-not-a-count = { $cell } は整数ではありません
file-not-yes-or-no = { $cell } は「有」「無」のどちらでもありません
file-ambiguous-comma = { $cell } のコンマは小数点か桁区切りか判別できません。コンマを削除してください
file-ambiguous-point = { $cell } のピリオドは小数点か桁区切りか判別できません。整数の分か h:mm:ss で入力してください
file-unknown-crs = 座標系 { $system } には対応していません。WGS 84、UTM または平面直角座標系で保存してください
file-no-datum-shift = 座標系 { $system } の測地系は変換できません。WGS 84 で保存してください
file-outside-crs = 点 { $point } は { $system } の範囲外です
file-no-crs = 座標系の指定がありません。.prj ファイルを加えるか、EPSG:6673 のように座標系を指定してください
file-missing-part = { $ending } ファイルがありません。まとめて選択してください
file-bad-shapefile = シェープファイルが壊れているか、途中で切れています
file-bad-geopackage = GeoPackage を読み取れません
file-bad-zip = ZIP ファイルが壊れているか、途中で切れています
file-unpacks-too-large = 展開すると { $most } MiB を超えます
file-too-many-files = ファイルは { $most } 個までです
file-several-maps = 地図が複数あります。1 つずつ指定してください: { $names }
file-no-picture = PNG、JPEG、TIFF のいずれもありません
file-not-georeferenced = 画像に位置情報がありません。ワールドファイル (.pgw、.jgw、.tfw) も一緒に選択するか、GeoTIFF を使ってください
file-bad-world-file = ワールドファイルには 1 行に 1 つずつ、6 つの数値が必要です

## Reasons: what an import leaves out
file-left-railway = railway={ $kind } の線
file-left-points = railway={ $kind } の点
file-left-not-track = 線路と明記されていない線
file-left-not-lines = 面、および線路上の設備でない点
file-left-deleted = 削除済みのウェイ
file-left-no-nodes = ノードがファイルにない線路
file-left-outside = 範囲外の線路
file-left-stub = 0.5 m 未満の線分
file-left-overrun = 車止めの先のレール
file-left-off-track = 取り込んだ線路上にない分岐器、車止め、踏切
file-left-deleted-before = 以前に構内図から削除した線路
file-left-files = 地図に含まれないファイル
file-left-other = その他

## Reasons: geometry and drives

file-curves = 形状が壊れているか、円弧を含みます。直線分に変換して保存してください
file-no-fixes = 精度 5 m 以内の走行中の測位がありません
file-too-demanding = 読み取りに { $memory } MiB または { $seconds } 秒を超えます。構内の範囲だけを切り出すか、コマンドラインを使ってください
file-yard-too-large = ここで扱える構内図は { $most } MiB までです。構内の範囲だけを切り出してください
file-hidden-character = 名前 { $name } に制御文字が含まれています
