!> The anti-kT jet algorithm, and the phase space of a lepton pair with one or two partons.
module jets
  use sampling, only: dp
  implicit none
  private
  public :: leading_jet, pair_with_partons

  real(dp), parameter, public :: jet_pt = 30, z_mass = 91.188_dp
  real(dp), parameter :: pi = acos(-1.0_dp), jet_radius = 0.4_dp, z_width = 2.44_dp
  real(dp), parameter :: beam_energy = 6500, picobarn_gev2 = 0.3893793721e9_dp

contains

  pure real(dp) function rapidity(p)
    real(dp), intent(in) :: p(0:3)
    rapidity = log((p(0) + p(3))/(p(0) - p(3)))/2
  end function

  pure real(dp) function separation(p, q)
    real(dp), intent(in) :: p(0:3), q(0:3)
    separation = hypot(rapidity(p) - rapidity(q), atan2(p(1)*q(2) - p(2)*q(1), sum(p(1:2)*q(1:2))))
  end function

  !> The pT of the hardest anti-kT jet (arXiv:0802.1189); merged momenta are added.
  pure real(dp) function leading_jet(partons)
    real(dp), intent(in) :: partons(0:, :)
    real(dp) :: p(0:3, size(partons, 2)), distance, least
    integer :: n, i, j, first, second
    p = partons
    leading_jet = 0
    do n = size(p, 2), 1, -1
      least = huge(least)
      first = 1
      second = 1
      do i = 1, n
        do j = i, n ! the same one twice: its distance to the beam
          distance = jet_radius
          if (j > i) distance = separation(p(:, i), p(:, j))
          distance = distance/max(norm2(p(1:2, i)), norm2(p(1:2, j)))
          if (distance >= least) cycle
          least = distance
          first = i
          second = j
        end do
      end do
      if (first == second) leading_jet = max(leading_jet, norm2(p(1:2, first)))
      p(:, first) = p(:, first) + p(:, second)
      p(:, second) = p(:, n)
    end do
  end function

  pure function massless(pt, y, phi) result(p)
    real(dp), intent(in) :: pt, y, phi
    real(dp) :: p(0:3)
    p = pt*[cosh(y), cos(phi), sin(phi), sinh(y)]
  end function

  !> Makes five legs from six random numbers, or six from eleven, in the collider's frame. The cross
  !> section in pb is the mean of weight f(fractions(1)) f(fractions(2)) |M|^2; the weight may be 0.
  pure subroutine pair_with_partons(r, p, weight, fractions)
    real(dp), intent(in) :: r(:)
    real(dp), intent(out) :: p(0:, :), weight, fractions(2)
    real(dp), parameter :: pole = z_mass*z_width, margin = 1e-4_dp
    real(dp), parameter :: low = atan((66**2 - z_mass**2)/pole)
    real(dp), parameter :: range = atan((116**2 - z_mass**2)/pole) - low
    real(dp) :: tangent, mass, pt, y(2), factor, recoil(0:3), pair(0:3), k(3), along
    real(dp) :: soft, reach, width, span, apart, off, density
    integer :: n

    ! The pair's mass, from 66 to 116 GeV, follows the resonance. No jet, and no counterterm's jet, has
    ! more pT than the harder parton times the number of partons.
    weight = 0
    tangent = tan(low + range*r(1))
    mass = sqrt(z_mass**2 + pole*tangent)
    n = size(p, 2) - 4
    pt = jet_pt/n/r(2)**n
    y = log(r(3:4)/(1 - r(3:4)))
    factor = range*pole*(1 + tangent**2)*n*pt**2/r(2)/(8*pi**2)/product(r(3:4)*(1 - r(3:4)))
    p(:, 5) = massless(pt, y(1), 0.0_dp)
    if (n == 2) then
      ! The softer one is anywhere, or close to it, or opposite: there a counterterm's jet is soft and
      ! its Born is large. Nothing visible comes from within the margin.
      soft = pt*r(7)**merge(1, 3, 3*r(10) > 2)
      reach = log(2*beam_energy/soft)
      width = jet_pt/pt
      span = atan(pi/width)
      p(:, 6) = massless(soft, reach*(2*r(8) - 1), 2*pi*r(9))
      if (3*r(10) < 1) p(:, 6) = massless(soft, y(1) + r(8)*cos(2*pi*r(9)), r(8)*sin(2*pi*r(9)))
      if (3*r(10) > 2) p(:, 6) = massless(soft, reach*(2*r(8) - 1), pi + width*tan(span*(2*r(9) - 1)))
      if (soft < margin*pt .or. max(p(0, 5), p(0, 6)) > beam_energy) return
      apart = separation(p(:, 5), p(:, 6))
      off = atan2(p(2, 6), -p(1, 6))
      if (apart < margin) return
      ! The sum of the three densities in ln pT, rapidity and azimuth.
      density = (soft/pt)**(1.0_dp/3)/(6*pi)*(1/(2*reach) + merge(1/apart, 0.0_dp, apart < 1)) + &
                soft/pt/(2*reach)*width/(2*span*(width**2 + off**2))
      factor = factor*2*soft**2/(density/3)/(16*pi**3)
      if (r(11) < 0.5_dp) p(:, 5:6) = p(:, [6, 5])
    end if
    recoil = sum(p(:, 5:), 2)
    pair = hypot(mass, norm2(recoil(1:2)))*[cosh(y(2)), 0.0_dp, 0.0_dp, sinh(y(2))]
    pair(1:2) = -recoil(1:2)
    fractions = (pair(0) + recoil(0) + [1, -1]*(pair(3) + recoil(3)))/(2*beam_energy)
    if (any(fractions >= 1)) return
    p(:, 1) = fractions(1)*beam_energy*[1, 0, 0, 1]
    p(:, 2) = fractions(2)*beam_energy*[1, 0, 0, -1]
    k = mass*[sqrt(r(5)*(1 - r(5)))*[cos(2*pi*r(6)), sin(2*pi*r(6))], r(5) - 0.5_dp]
    along = dot_product(k, pair(1:))/mass
    p(:, 3) = pair/2 + [along, k + along/(pair(0) + mass)*pair(1:)]
    p(:, 4) = pair - p(:, 3)
    weight = picobarn_gev2*factor/(8*pi)/(2*product(fractions)*(2*beam_energy)**4)
  end subroutine
end module
