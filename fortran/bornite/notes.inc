! What a handle says of itself. Notes are remarks on what is valid but cannot be made safe, with
! new_line('a') between two; show them to the user. Most handles have none, and give ''.

function process_notes(self) result(notes)
  class(bornite_process), intent(in) :: self
  character(len=c_strlen(c_process_notes(self%handle))) :: notes
  call copy_text(c_process_notes(self%handle), notes)
end function

function channels_notes(self) result(notes)
  class(bornite_channels), intent(in) :: self
  character(len=c_strlen(c_channels_notes(self%handle))) :: notes
  call copy_text(c_channels_notes(self%handle), notes)
end function

function dipoles_notes(self) result(notes)
  class(bornite_dipoles), intent(in) :: self
  character(len=c_strlen(c_dipoles_notes(self%handle))) :: notes
  call copy_text(c_dipoles_notes(self%handle), notes)
end function

function counterterms_notes(self) result(notes)
  class(bornite_counterterms), intent(in) :: self
  character(len=c_strlen(c_counterterms_notes(self%handle))) :: notes
  call copy_text(c_counterterms_notes(self%handle), notes)
end function

!> Gives a parameter as the process really has it, such as 'complex_mass' or 'width(6)'.
subroutine process_get(self, name, value, status)
  class(bornite_process), intent(in) :: self
  character(len=*), intent(in) :: name
  real(dp), intent(inout), target :: value
  integer, intent(out) :: status
  status = c_process_get(self%handle, c_text(name), scalar(value))
end subroutine

!> Gives a parameter as the set really has it, such as 'complex_mass' or 'width(6)'.
subroutine channels_get(self, name, value, status)
  class(bornite_channels), intent(in) :: self
  character(len=*), intent(in) :: name
  real(dp), intent(inout), target :: value
  integer, intent(out) :: status
  status = c_channels_get(self%handle, c_text(name), scalar(value))
end subroutine
