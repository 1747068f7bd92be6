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
file-not-a-map = line 1: this is not OSM XML, OSM PBF, Overpass JSON, GeoJSON, a Shapefile or a GeoPackage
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
file-off-earth = { $source } has a point that is not a longitude and latitude; save the map in WGS 84, or name its coordinate system, such as EPSG:6673
file-too-many-points = the track has over { $most } points; import a box of it
file-too-wide = the track spans over { $km } km; import a box of it
file-no-header = no header row with a column for { $names }
file-column-twice = line { $line }: two columns are named { $name }
file-too-many-cells = line { $line }: { $cells } cells under a header of { $columns }
file-no-rows = there are no rows under the header
file-too-many-rows = over the limit of { $most } rows
file-cell-empty = { $cell } is empty
file-not-a-number = { $cell } is not a number
file-not-a-clock-time = { $cell } is not a time such as 14:30 or 2026-03-02 14:30
file-not-a-count = { $cell } is not a whole number
file-not-yes-or-no = { $cell } is neither yes nor no
file-ambiguous-comma = { $cell } may have a decimal or a thousands comma; remove it
file-ambiguous-point = { $cell } may have a decimal or a thousands point; write whole minutes or h:mm:ss
file-unknown-crs = the coordinate system { $system } is not known; save the file in WGS 84, UTM or a national plane system
file-no-datum-shift = the coordinate system { $system } has a datum that cannot be converted here; save the file in WGS 84
file-outside-crs = the point { $point } does not lie in { $system }
file-no-crs = it names no coordinate system; add its .prj file, or name the system, such as EPSG:6673
file-missing-part = its { $ending } file is missing; choose them together
file-bad-shapefile = the Shapefile is damaged or cut short
file-bad-geopackage = the GeoPackage cannot be read
file-bad-zip = the ZIP file is damaged or cut short
file-unpacks-too-large = it unpacks to over { $most } MiB
file-too-many-files = there may be up to { $most } files
file-several-maps = these are several maps; give one at a time: { $names }
file-no-picture = there is no PNG, JPEG or TIFF among the files
file-not-georeferenced = the picture does not say where it lies; choose its world file (.pgw, .jgw or .tfw) with it, or use a GeoTIFF
file-bad-world-file = a world file has six numbers, one on each line

## Reasons: what an import leaves out
file-left-railway = lines of railway={ $kind }
file-left-points = points of railway={ $kind }
file-left-not-track = lines that are not marked as track
file-left-not-lines = areas, and points that mark nothing on the track
file-left-deleted = ways that are marked as deleted
file-left-no-nodes = track whose nodes are not in the file
file-left-outside = track outside the box
file-left-stub = stubs under 0.5 m
file-left-overrun = rail behind buffer stops
file-left-off-track = switches, buffer stops and crossings that are on no imported track
file-left-deleted-before = track that was deleted from the yard before
file-left-files = files that are not part of the map
file-left-other = other things

## Reasons: geometry and drives

file-curves = its geometry is damaged or has arcs; save the layer with straight segments
file-no-fixes = there is no fix of a moving train with an accuracy of 5 m or better
file-too-demanding = reading it takes more than { $memory } MiB or { $seconds } s; cut out the works first, or use the command line
file-yard-too-large = a yard may have up to { $most } MiB here; cut out the works first
file-hidden-character = the name { $name } has a control character
