"""The versions of the automatic choice of models. A run is repeated by the rules that made it."""

# Measured volume and density come before a tree equation, and native trees have a model.
VOLUME_FIRST = 2
# More species and their models, borrowed models, and land use.
WHOLE_ESTATE = 3
RULES = WHOLE_ESTATE

# The built-in models before WHOLE_ESTATE. Any other id may be that of a user's older file, which keeps it.
EARLIER_MODELS = frozenset(
    (
        *("bef", "chave2014", "clutter-eucalyptus-br", "corte2012", "corte2012-ipcc", "corte2012-mean"),
        *("curve-eucalyptus-br", "faias2009", "faias2009-dt", "galicia2009-coast", "galicia2009-inland"),
        *("gorgens2006-mass", "gorgens2006-volume", "ipcc2006", "ipcc2019-growth", "mognon2013", "mognon2013-bef"),
        *("portugal-nir2008", "soares2002", "volume-eucalyptus-br", "volume-globulus", "volume-pinaster"),
    )
)
