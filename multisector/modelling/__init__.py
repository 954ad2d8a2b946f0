"""From inputs to a Pyomo model, and from its components back to numbers."""

from multisector.modelling.parameters import REBUILD as REBUILD
from multisector.modelling.parameters import Model as Model
from multisector.modelling.parameters import Relation as Relation
from multisector.modelling.parameters import Sector as Sector
from multisector.modelling.parameters import Term as Term
from multisector.modelling.parameters import Year as Year
from multisector.modelling.parameters import add_param as add_param
from multisector.modelling.parameters import changed_symbols as changed_symbols
from multisector.modelling.parameters import differences as differences
from multisector.modelling.parameters import follow_sources as follow_sources
from multisector.modelling.parameters import keep_names as keep_names
from multisector.modelling.parameters import new_model as new_model
from multisector.modelling.parameters import present_inputs as present_inputs
from multisector.modelling.parameters import put_inputs as put_inputs
from multisector.modelling.residuals import active_rows as active_rows
from multisector.modelling.residuals import deactivated as deactivated
from multisector.modelling.residuals import in_force as in_force
from multisector.modelling.residuals import relative_gap as relative_gap
from multisector.modelling.residuals import worst as worst
from multisector.modelling.values import array as array
from multisector.modelling.values import frame as frame
from multisector.modelling.values import labelled as labelled
from multisector.modelling.values import levels_of as levels_of
from multisector.modelling.values import restore as restore
