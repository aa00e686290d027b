! Making a process and asking what it is. A query on a null handle gives 0 or nothing.

!> Compiles a process such as 'g g > t t~ g'. The model is copied.
subroutine process_init_text(self, model, process, status)
  class(bornite_process), intent(inout) :: self
  type(bornite_model), intent(in) :: model
  character(len=*), intent(in) :: process
  integer, intent(out) :: status
  status = c_process_init(model%handle, c_text(process), self%handle)
  self%n = int(c_process_n_legs(self%handle))
end subroutine

!> Compiles a process from PDG codes, the n_in incoming legs first.
subroutine process_init_pdg(self, model, n_in, pdg, status)
  class(bornite_process), intent(inout) :: self
  type(bornite_model), intent(in) :: model
  integer, intent(in) :: n_in
  integer(i4), intent(in), contiguous, target :: pdg(:)
  integer, intent(out) :: status
  self%handle = c_null_ptr
  status = BORNITE_OK
  ! C would read a negative count as a huge one.
  if (n_in < 0) call require_index(status, 'n_in', n_in, 2)
  if (status == BORNITE_OK) status = c_process_init_pdg(model%handle, int(n_in, c_size_t), &
    size(pdg, kind=c_size_t), integers(pdg), self%handle)
  self%n = int(c_process_n_legs(self%handle))
end subroutine

impure elemental subroutine process_free(self)
  class(bornite_process), intent(inout) :: self
  call c_process_free(self%handle)
  self%handle = c_null_ptr
  self%n = 0
end subroutine

pure integer function n_legs(self)
  class(bornite_process), intent(in) :: self
  n_legs = self%n
end function

pure integer function n_incoming(self)
  class(bornite_process), intent(in) :: self
  n_incoming = int(c_process_n_incoming(self%handle))
end function

function pdg(self)
  class(bornite_process), intent(in) :: self
  integer(i4) :: pdg(self%n)
  integer(i4), target :: codes(self%n)
  if (self%n == 0) return
  if (c_process_legs(self%handle, integers(codes), c_null_ptr) == BORNITE_OK) pdg = codes
end function

function masses(self)
  class(bornite_process), intent(in) :: self
  real(dp) :: masses(self%n)
  real(dp), target :: values(self%n)
  if (self%n == 0) return
  if (c_process_legs(self%handle, c_null_ptr, reals(values)) == BORNITE_OK) masses = values
end function

!> Names the back end: 'avx512', 'avx2', 'neon' or 'scalar'.
function backend(self)
  class(bornite_process), intent(in) :: self
  character(len=c_strlen(c_process_backend(self%handle))) :: backend
  call copy_text(c_process_backend(self%handle), backend)
end function

!> Gives the number of resonances that a decay chain declares.
pure integer function n_resonances(self)
  class(bornite_process), intent(in) :: self
  n_resonances = int(c_process_n_resonances(self%handle))
end function

!> Gives each resonance before those in its decay: its PDG code, and its first and last leg.
subroutine resonances(self, codes, first_legs, last_legs, status)
  class(bornite_process), intent(in) :: self
  integer(i4), intent(inout), contiguous, target :: codes(:)
  integer, intent(inout) :: first_legs(:), last_legs(:)
  integer, intent(out) :: status
  integer(c_size_t) :: first(size(first_legs)), last(size(last_legs))
  call require_handle(status, self%handle)
  call require(status, 'codes', shape(codes), [n_resonances(self)])
  call require(status, 'first_legs', shape(first_legs), [n_resonances(self)])
  call require(status, 'last_legs', shape(last_legs), [n_resonances(self)])
  if (status == 0) status = c_process_resonances(self%handle, integers(codes), first, last)
  if (status /= 0) return
  first_legs = int(first) + 1
  last_legs = int(last) + 1
end subroutine

!> Gives the number of terms of |M|^2. They come by rising power of alpha and then of alpha_s.
pure integer function n_terms(self)
  class(bornite_process), intent(in) :: self
  n_terms = int(c_process_n_terms(self%handle))
end function

!> Gives the power of alpha_s in each term.
function alpha_s_powers(self)
  class(bornite_process), intent(in) :: self
  integer :: alpha_s_powers(c_process_n_terms(self%handle))
  integer(c_size_t) :: strong(c_process_n_terms(self%handle)), weak(c_process_n_terms(self%handle))
  alpha_s_powers = 0
  if (c_process_terms(self%handle, strong, weak) == 0) alpha_s_powers = int(strong)
end function

!> Gives the power of alpha in each term.
function alpha_powers(self)
  class(bornite_process), intent(in) :: self
  integer :: alpha_powers(c_process_n_terms(self%handle))
  integer(c_size_t) :: strong(c_process_n_terms(self%handle)), weak(c_process_n_terms(self%handle))
  alpha_powers = 0
  if (c_process_terms(self%handle, strong, weak) == 0) alpha_powers = int(weak)
end function

!> Gives the power of alpha_s in the first term.
integer function alpha_s_power(self)
  class(bornite_process), intent(in) :: self
  integer(c_size_t) :: strong, weak
  alpha_s_power = 0
  if (c_process_coupling_powers(self%handle, strong, weak) == 0) alpha_s_power = int(strong)
end function

!> Gives the power of alpha in the first term.
integer function alpha_power(self)
  class(bornite_process), intent(in) :: self
  integer(c_size_t) :: strong, weak
  alpha_power = 0
  if (c_process_coupling_powers(self%handle, strong, weak) == 0) alpha_power = int(weak)
end function

!> Gives the number of initial spin and colour states that every value is divided by.
real(dp) function average_divisor(self)
  class(bornite_process), intent(in) :: self
  real(dp), target :: divisor
  average_divisor = 0
  if (c_process_divisors(self%handle, scalar(divisor), c_null_ptr) == 0) average_divisor = divisor
end function

!> Gives the factorials of identical final particles that every value is divided by.
real(dp) function symmetry_divisor(self)
  class(bornite_process), intent(in) :: self
  real(dp), target :: divisor
  symmetry_divisor = 0
  if (c_process_divisors(self%handle, c_null_ptr, scalar(divisor)) == 0) symmetry_divisor = divisor
end function

!> Gives a point in the rest frame at a total energy in GeV, the same for the same seed.
subroutine random_point(self, energy, seed, p, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in) :: energy
  integer, intent(in) :: seed
  real(dp), intent(inout), contiguous, target :: p(:, :)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (status == 0) status = c_random_point(self%handle, energy, int(seed, c_int64_t), reals(p))
end subroutine

!> Repairs momenta that were rounded or carry other masses.
subroutine on_shell_one(self, p, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(inout), contiguous, target :: p(:, :)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (status == 0) status = c_put_on_shell(self%handle, one_point, reals(p))
end subroutine

subroutine on_shell_many(self, p, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(inout), contiguous, target :: p(:, :, :)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (status == 0) status = c_put_on_shell(self%handle, points(p), reals(p))
end subroutine
