program first
  use bornite
  implicit none
  type(bornite_model) :: model
  type(bornite_process) :: process
  double precision :: p(0:3, 5), born, colour(5, 5)
  integer :: status
  call model%init(status)
  if (status == 0) call model%set('mass(6)', 172.5d0, status)
  if (status == 0) call process%init(model, 'g g > t t~ g', status)
  if (status == 0) call process%random_point(1000d0, 1, p, status) ! or your own (E, px, py, pz)
  if (status == 0) call process%correlators(p, status, born=born, colour=colour)
  if (status /= 0) print *, bornite_last_error()
  if (status == 0) print '(2(a, es15.8))', '|M|^2 =', born, ', <T1.T3> =', colour(1, 3)
end program
