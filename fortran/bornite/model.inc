! These are the procedures of bornite_model, which holds parameters and options.

!> Makes a model with every parameter at its default.
subroutine model_init(self, status)
  class(bornite_model), intent(inout) :: self
  integer, intent(out) :: status
  status = c_model_init(self%handle)
end subroutine

impure elemental subroutine model_free(self)
  class(bornite_model), intent(inout) :: self
  call c_model_free(self%handle)
  self%handle = c_null_ptr
end subroutine

!> Sets a parameter such as 'mass(6)'. Processes that exist keep their values.
subroutine model_set_real(self, name, value, status)
  class(bornite_model), intent(inout) :: self
  character(len=*), intent(in) :: name
  real(dp), intent(in) :: value
  integer, intent(out) :: status
  status = c_model_set(self%handle, c_text(name), value)
end subroutine

subroutine model_set_integer(self, name, value, status)
  class(bornite_model), intent(inout) :: self
  character(len=*), intent(in) :: name
  integer, intent(in) :: value
  integer, intent(out) :: status
  call model_set_real(self, name, real(value, dp), status)
end subroutine

subroutine model_get(self, name, value, status)
  class(bornite_model), intent(in) :: self
  character(len=*), intent(in) :: name
  real(dp), intent(inout), target :: value
  integer, intent(out) :: status
  status = c_model_get(self%handle, c_text(name), scalar(value))
end subroutine

!> Reads an SLHA parameter card. One that fails leaves the model as it was.
subroutine model_read_slha(self, path, status)
  class(bornite_model), intent(inout) :: self
  character(len=*), intent(in) :: path
  integer, intent(out) :: status
  status = c_model_read_slha(self%handle, c_text(path))
end subroutine

!> Makes new processes run on 'avx512', 'avx2', 'neon' or 'scalar'.
subroutine model_set_backend(self, name, status)
  class(bornite_model), intent(inout) :: self
  character(len=*), intent(in) :: name
  integer, intent(out) :: status
  status = c_model_set_backend(self%handle, c_text(name))
end subroutine
