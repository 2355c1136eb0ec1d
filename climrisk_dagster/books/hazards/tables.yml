raw:
  hazard_maps:
    description: >-
      The GeoTIFFs, one row for each hazard, return period and climate, or several if it comes in
      tiles. The files' content is part of this table's version.
    books: [hazards]
    attaches: path
    required: [hazard, return_period, path, unit, nodata]
    columns:
      - hazard: {type: text, description: "flood (rivers and rain), coastal_flood, wind, or one that damage_curves has"}
      - return_period
      - path
      - unit: {type: text, description: "m, cm, mm or ft; m/s, km/h, kn or mph, with 10-min after it for ten-minute wind"}
      - nodata
      - warming: {type: number, description: "How much warmer than today the map's world is; if blank, 0", unit: degrees C}
      - band: {type: integer, description: "The band from 1, if the file has several"}

  sites:
    description: Where companies have their assets, one row for each site.
    books: [hazards]
    optional: true
    required: [issuer_id, latitude, longitude]
    columns:
      - issuer_id: {type: text, description: The issuer or borrower that it belongs to}
      - latitude
      - longitude
      - site_id: {type: text, description: "The site's identifier; if blank, its file and row"}
      - name: {type: text, description: The site's name}
      - value: {type: number, description: "What a hazard can damage there; if blank, a share of the borrower's assets", unit: the site's currency}
      - currency: {type: text, description: "The currency of value; if blank, the portfolio's, whatever its borrower's is"}
      - weight: {type: number, description: "Its size beside the borrower's other sites, in any unit"}
      - type
      - country: {type: text, description: "Where it is; if blank, its borrower's country"}
      - protection_years
      - insured_share: {type: number, description: The insured share of its damage and interruption, unit: fraction}

  country_hazards:
    description: The loss of a site or home that a hazard's maps do not cover. GAR 2015's table of average annual losses loads as it is.
    books: [hazards]
    optional: true
    required: [country, hazard]
    columns:
      - country: {type: text, description: A name or ISO code}
      - hazard: {type: text, description: A hazard of hazard_maps}
      - loss_share: {type: number, description: "The share of value lost in a mean year; if blank, annual_loss over exposed_value", unit: fraction}
      - annual_loss: {type: number, description: "The country's loss in a mean year, in any unit"}
      - exposed_value: {type: number, description: "The value that is at risk there, in that unit"}

  protection_standards:
    description: The protection of sites and homes that give none of their own.
    books: [hazards]
    optional: true
    required: [country, protection_years]
    columns:
      - country: {type: text, description: A name or ISO code}
      - protection_years
      - hazard: {type: text, description: "If blank, flood and coastal_flood"}

  damage_curves:
    description: Curves that replace the built-in ones, or that serve a hazard of your own. One row for each point of a curve.
    books: [hazards]
    optional: true
    required: [hazard, intensity, damage_share]
    columns:
      - hazard: {type: text, description: A hazard of hazard_maps}
      - type: {type: text, description: "The type of site, which may be a new one; if blank, all"}
      - intensity: {type: number, description: "In metres, m/s of one-minute wind, or the unit of an own hazard's maps"}
      - damage_share: {type: number, description: The share of the value that is lost, unit: fraction}
      - lost_days: {type: number, description: "The days of output that are lost for good; if blank, Hazus's for floods and none otherwise"}
      - unit: {type: text, description: "Another unit of a flood's or wind's intensity, as in hazard_maps"}

staging:
  site_owners:
    description: The size of each borrower that has a site, as the projection takes it.
    group: hazards
    books: [corporate]
    optional: true
    key: [issuer_id]
    columns:
      - issuer_id
      - country
      - exposure
      - assets: {type: number, description: "Its assets, or what stands in for them", unit: portfolio currency}
      - revenue: {type: number, description: Its yearly revenue, unit: portfolio currency}
      - is_sized: {type: boolean, description: "Whether its size is known, so that its sites' values can be set against it"}

  site_intensities:
    description: What the maps say of each point. A wet one has a row for each layer that covers it, and any other has one row.
    group: hazards
    columns:
      - hazard_code
      - point_number
      - reading: {type: integer, description: "0 wet, 1 dry, 2 not modelled, 3 off the map; 4 to 7 for swapped, no, zero and impossible coordinates"}
      - layer
      - intensity: {type: number, description: "In metres, m/s of one-minute wind, or an own hazard's unit; null unless wet"}

  borrower_hazards:
    description: >-
      The uninsured damage and interruption that a borrower's sites expect in a year, at each level of
      warming. A borrower's rows add up. Amounts are on the scale of its assets in the projection.
      The shares are of all its sites' value, insured or not, and are what a loan's property loses.
    group: hazards
    books: [corporate]
    columns: [issuer_id, hazard, growth, severe_cost, at_0, at_1, at_2, at_3, at_4, at_5, at_6, at_7, at_8,
      severe_damage_share, share_0, share_1, share_2, share_3, share_4, share_5, share_6, share_7, share_8]

  home_hazards:
    description: The damage of one event to each home that a map or its country covers, and its yearly probability at each level of warming.
    group: hazards
    books: [mortgages]
    columns: [hazard_code, loan_number, damage_source, mapped_share, severe_share, growth, at_0, at_1, at_2, at_3,
      at_4, at_5, at_6, at_7, at_8]

marts:
  map_profiles:
    description: Each map's grid, and what a survey of its cells found. The survey reads about four million cells of a large map.
    group: hazards
    key: [hazard, path, band]
    columns:
      - hazard
      - return_period
      - warming: {type: number, description: How much warmer than today the map's world is, unit: degrees C}
      - path
      - band: {type: integer, description: The band that is read}
      - sha256
      - unit: {type: text, description: As hazard_maps gives it}
      - unit_factor: {type: number, description: "What turns its values into metres, or m/s of one-minute wind"}
      - nodata
      - crs: {type: text, description: Its coordinate system}
      - width: {type: integer, description: Its columns}
      - height: {type: integer, description: Its rows}
      - west: {type: number, description: Of a box that holds it, unit: degrees}
      - south: {type: number, description: Of that box, unit: degrees}
      - east: {type: number, description: Of that box, unit: degrees}
      - north: {type: number, description: Of that box, unit: degrees}
      - median_intensity: {type: number, description: "Of the cells above 0, after unit_factor"}
      - high_intensity: {type: number, description: Their 99th percentile}
      - unit_fault: {type: text, description: Why its values do not fit its unit; null if they do}
      - undeclared_nodata: {type: number, description: "Its commonest value that is negative or a usual mark, and not its nodata value"}
      - unread_file: {type: text, description: "A file beside it that would change its values, and is not read"}
      - next_map: {type: text, description: The next rarer map of its area and climate}
      - falling_share: {type: number, description: The share of its cells above 0 at which that map has less, unit: fraction}
      - other_grid: {type: text, description: "A map of its area and hazard on another grid, if it is the first on its own"}
      - same_layer: {type: text, description: "A map on the same grid, of the same return period and climate"}
      - rarest_period: {type: number, description: The longest return period among the maps of its area, unit: years}
      - hazard_code
      - layer
      - source_file
      - source_row

  site_damage:
    description: Each site and assessed home, for each hazard that has maps, in today's climate and before insurance.
    group: hazards
    columns:
      - site_id
      - issuer_id: {type: text, description: The site's borrower; null for a home}
      - hazard
      - status: {type: text, description: "wet (above 0 on some map), dry, not_modelled or outside"}
      - expected_damage_share: {type: number, description: "The share of its value lost in a mean year; null if neither a map nor its country gives one", unit: fraction}
      - reason: {type: text, description: Why the maps do not assess it}
      - damage_source
      - kind: {type: text, description: site or home}
      - name: {type: text, description: The site's name}
      - latitude
      - longitude
      - value: {type: number, description: What can be damaged; null if its borrower's size is unknown too, unit: portfolio currency}
      - exposure: {type: number, description: "The mortgage, or the site's share of the exposure to its borrower", unit: portfolio currency}
      - expected_damage: {type: number, description: In a mean year, unit: portfolio currency}
      - expected_interruption: {type: number, description: Earnings lost in a mean year, unit: portfolio currency}
      - expected_lost_days: {type: number, description: Days of output lost for good in a mean year}
      - damage_probability: {type: number, description: Of any damage in a year, unit: fraction}
      - protection_years
      - curve: {type: text, description: "Its damage curve, if a map reaches it"}
      - damage_share_10: {type: number, description: Lost to the 10-year event; null if the maps end earlier or start later and do not rule it out, unit: fraction}
      - damage_share_50: {type: number, description: Likewise for 50 years, unit: fraction}
      - damage_share_100: {type: number, description: Likewise for 100 years, unit: fraction}
      - damage_share_200: {type: number, description: Likewise for 200 years, unit: fraction}
      - damage_share_500: {type: number, description: Likewise for 500 years, unit: fraction}
      - damage_share_1000: {type: number, description: "Likewise for 1,000 years", unit: fraction}
      - point_number
      - hazard_code

methods:
  hazards: {title: Hazard maps, groups: [hazards]}

glossary:
  severe_damage_share: {type: number, description: The share of its sites' value that the severe event damages, unit: fraction}
  share_0: {type: number, description: "The share of its sites' value that is damaged in a year, today", unit: fraction}
  share_1: {type: number, description: "The share of its sites' value that is damaged in a year, at 0.25 degrees of warming", unit: fraction}
  share_2: {type: number, description: "The share of its sites' value that is damaged in a year, at 0.5 degrees of warming", unit: fraction}
  share_3: {type: number, description: "The share of its sites' value that is damaged in a year, at 0.75 degrees of warming", unit: fraction}
  share_4: {type: number, description: "The share of its sites' value that is damaged in a year, at 1 degrees of warming", unit: fraction}
  share_5: {type: number, description: "The share of its sites' value that is damaged in a year, at 1.5 degrees of warming", unit: fraction}
  share_6: {type: number, description: "The share of its sites' value that is damaged in a year, at 2 degrees of warming", unit: fraction}
  share_7: {type: number, description: "The share of its sites' value that is damaged in a year, at 3 degrees of warming", unit: fraction}
  share_8: {type: number, description: "The share of its sites' value that is damaged in a year, at 5 degrees of warming", unit: fraction}
  site_id: {type: text, description: "The site's identifier, or a home's loan_id"}
  type: {type: text, description: "commercial (if blank), residential, industrial, transport, infrastructure, agriculture, or one of damage_curves"}
  return_period: {type: number, description: The mean time between events at least as severe, unit: years}
  path: {type: text, description: "The GeoTIFF, from the project folder"}
  nodata: {type: text, description: "What a cell with no data means: dry, or unknown if it was not modelled"}
  point_number: {type: integer, description: The place of a site or home in hazard_points}
  hazard_code: {type: integer, description: "The place of a hazard among those with maps, from 0"}
  layer: {type: integer, description: "The place of a climate and return period among its hazard's, from 0"}
  severe_cost: {type: number, description: "Of each site's worst 200-year event today, uninsured", unit: portfolio currency}
  severe_share: {type: number, description: "Of the value, lost to today's 200-year event", unit: fraction}

headings:
  latitude: [lat, latitude dd, decimal latitude]
  longitude: [lon, long, lng, longitude dd, decimal longitude]
  return_period: [rp, return period years]
  hazard_maps.path: [file, file name, map]
  hazard_maps.unit: [units]
  sites.issuer_id: [owner, borrower, customer id, client id, company]
  sites.name: [site, site name, plant, plant name]
  sites.value: [site value, asset value, replacement value]
  sites.type: [site type]
  site_id: [asset id, location id, plant id]
  protection_years: [flood protection, standard of protection, protection standard]
  country_hazards.country: [iso, iso3]
  protection_standards.country: [iso, iso3]
