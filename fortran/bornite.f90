!> bornite for Fortran 2008: typed handles, ordinary strings and checked shapes over the C ABI,
!> whose header bornite.h defines each quantity. The files in bornite/ are part of this one.
!>
!> Legs, beams, channels and dipoles count from 1. A call takes one point, p(0:3, n), or a
!> batch, p(0:3, n, n_points), for which every other array and scalar of a point gains a last
!> index. `status` is BORNITE_OK or a failure, whose message is bornite_last_error(). A refused call
!> leaves its outputs as they were. Nothing here prints or stops.
!>
!> A handle is a reference: assignment shares the object, and `free` is called on one copy, once.
module bornite
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: bornite_model, bornite_process, bornite_dipoles
  public :: bornite_channels, bornite_counterterms
  public :: bornite_last_error, bornite_version

  integer, parameter, public :: &
    BORNITE_OK = 0, BORNITE_NULL_POINTER = 1, BORNITE_INVALID_ARGUMENT = 2, &
    BORNITE_UNKNOWN_PARAMETER = 3, BORNITE_INVALID_VALUE = 4, BORNITE_UNKNOWN_PARTICLE = 5, &
    BORNITE_MALFORMED_PROCESS = 6, BORNITE_NO_TREE_AMPLITUDE = 7, BORNITE_UNSUPPORTED = 8, &
    BORNITE_BAD_POINT = 9, BORNITE_MEMORY_LIMIT = 10, BORNITE_OUT_OF_MEMORY = 11, &
    BORNITE_FILE_ACCESS = 12, BORNITE_FILE_FORMAT = 13, BORNITE_INTERNAL = 14

  integer, parameter :: dp = c_double, i4 = c_int32_t
  integer(c_size_t), parameter :: one_point = 1

  !> A model holds parameters and options.
  type :: bornite_model
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: init => model_init
    procedure :: free => model_free
    procedure :: set_backend => model_set_backend
    procedure :: read_slha => model_read_slha
    procedure :: get => model_get
    procedure :: several => model_several
    generic :: set => model_set_real, model_set_integer
    procedure, private :: model_set_real, model_set_integer
  end type

  !> One partonic process, compiled. Any number of threads may use it at once.
  type :: bornite_process
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0
  contains
    generic :: init => process_init_text, process_init_pdg
    procedure :: free => process_free
    procedure :: notes => process_notes
    procedure :: get => process_get
    procedure :: n_legs, n_incoming, pdg, masses, backend
    procedure :: alpha_s_power, alpha_power, average_divisor, symmetry_divisor
    procedure :: n_terms, alpha_s_powers, alpha_powers
    procedure :: n_resonances, resonances
    procedure :: random_point

    generic :: put_on_shell => on_shell_one, on_shell_many
    generic :: evaluate => evaluate_one, evaluate_many
    generic :: evaluate_terms => terms_one, terms_many
    generic :: correlators => correlators_one, correlators_many
    generic :: spin_colour_correlators => spin_colour_one, spin_colour_many
    generic :: evaluate_helicity => helicity_one, helicity_many
    generic :: pick_helicities => pick_helicities_one, pick_helicities_many
    generic :: pick_colour_flow => pick_flow_one, pick_flow_many
    generic :: amplitudes => amplitudes_one, amplitudes_many
    generic :: spin_density => density_one, density_many
    procedure :: n_colour_flows, colour_flows, colour_matrix
    generic :: insertion_i => insertion_i_one, insertion_i_many
    generic :: insertion_kp => insertion_kp_one, insertion_kp_many
    procedure, private :: process_init_text, process_init_pdg, on_shell_one, on_shell_many
    procedure, private :: evaluate_one, evaluate_many, correlators_one, correlators_many
    procedure, private :: spin_colour_one, spin_colour_many, helicity_one, helicity_many
    procedure, private :: pick_helicities_one, pick_helicities_many, pick_flow_one, pick_flow_many
    procedure, private :: amplitudes_one, amplitudes_many, terms_one, terms_many
    procedure, private :: density_one, density_many
    procedure, private :: insertion_i_one, insertion_i_many, insertion_kp_one, insertion_kp_many
  end type

  !> All dipoles of one real-emission process. Any number of threads may use it at once.
  type :: bornite_dipoles
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, n_dipoles = 0
  contains
    procedure :: init => dipoles_init
    procedure :: free => dipoles_free
    procedure :: notes => dipoles_notes
    procedure :: count => dipoles_count
    procedure :: legs => dipoles_legs
    generic :: evaluate => dipoles_one, dipoles_many
    generic :: evaluate_selected => selected_one, selected_many
    generic :: subtracted => subtracted_one, subtracted_many
    procedure, private :: dipoles_one, dipoles_many, selected_one, selected_many
    procedure, private :: subtracted_one, subtracted_many
  end type

  !> All flavour channels of a process with labels. Any number of threads may use it at once.
  type :: bornite_channels
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, n_channels = 0
  contains
    generic :: init => channels_init_text, channels_init_pdg
    procedure :: free => channels_free
    procedure :: notes => channels_notes
    procedure :: get => channels_get
    procedure :: count => channels_count
    procedure :: n_legs => channels_n_legs
    procedure :: pdg => channels_pdg
    procedure :: process => channels_process
    generic :: evaluate => channels_one, channels_many
    generic :: correlators => channel_correlators_one, channel_correlators_many
    generic :: pick => pick_channel_one, pick_channel_many
    generic :: insertion_i => channels_i_one, channels_i_many
    generic :: insertion_kp => channels_kp_one, channels_kp_many
    procedure, private :: channels_init_text, channels_init_pdg
    procedure, private :: channels_one, channels_many, pick_channel_one, pick_channel_many
    procedure, private :: channel_correlators_one, channel_correlators_many
    procedure, private :: channels_i_one, channels_i_many, channels_kp_one, channels_kp_many
  end type

  !> The dipoles of all channels of a set, by mapping. Any number of threads may use it at once.
  type :: bornite_counterterms
    private
    type(c_ptr) :: handle = c_null_ptr
    integer :: n = 0, n_counterterms = 0
  contains
    procedure :: init => counterterms_init
    procedure :: free => counterterms_free
    procedure :: notes => counterterms_notes
    procedure :: count => counterterms_count
    procedure :: legs => counterterms_legs
    generic :: evaluate => counterterms_one, counterterms_many
    generic :: subtracted => subtracted_table_one, subtracted_table_many
    procedure, private :: counterterms_one, counterterms_many
    procedure, private :: subtracted_table_one, subtracted_table_many
  end type

  include 'bornite/c_functions.inc'

  interface
    pure integer(c_size_t) function c_strlen(text) bind(c, name='strlen')
      import
      type(c_ptr), value :: text
    end function

    pure subroutine c_last_error_from_one(message, length) bind(c, name='bornite_last_error_')
      import
      character(kind=c_char), intent(out) :: message(*)
      integer(c_size_t), value :: length
    end subroutine
  end interface

contains

  pure integer function message_length()
    ! Counted from 1, a point and a leg may each take one more digit than in C.
    character(len=c_strlen(c_last_error()) + 2) :: padded
    call c_last_error_from_one(padded, len(padded, c_size_t))
    message_length = len_trim(padded)
  end function

  !> Gives the message of this thread's last failure. It counts points, legs and beams from 1.
  function bornite_last_error() result(message)
    ! The length is not deferred, as gfortran would keep that in a variable that threads share.
    character(len=message_length()) :: message
    call c_last_error_from_one(message, len(message, c_size_t))
  end function

  !> Gives the library's version, as "major.minor.patch".
  function bornite_version() result(version)
    character(len=c_strlen(c_version())) :: version
    call copy_text(c_version(), version)
  end function

  include 'bornite/arguments.inc'
  include 'bornite/model.inc'
  include 'bornite/process.inc'
  include 'bornite/evaluate.inc'
  include 'bornite/events.inc'
  include 'bornite/dipoles.inc'
  include 'bornite/insertion.inc'
  include 'bornite/channels.inc'
  include 'bornite/counterterms.inc'
  include 'bornite/notes.inc'

end module bornite
