-- The change in the CET1 ratio before retained earnings, in two parts that add up to it.
0 - (1 - {{ var('projection.tax_rate') }}) * cumulative_climate_loss / {{ var('bank.rwa') }} as from_losses,
({{ var('bank.cet1') }}::double / {{ var('bank.rwa') }} + from_losses)
    * ({{ var('bank.rwa') }} / if({{ var('bank.rwa') }} + rwa_change > 0, {{ var('bank.rwa') }} + rwa_change, null) - 1)
    as from_rwa
