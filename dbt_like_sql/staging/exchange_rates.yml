description: Euro exchange rates up to as_of.
group: staging
key: [currency, date]
columns: [currency, date, per_eur]
