from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.base.accounts.forms import TokenForm
from transfer_planner.base.accounts.models import Token
from transfer_planner.base.accounts.tokens import create_token, revoke_token
from transfer_planner.base.core.forms import posted


@never_cache
def account(request: SignedInRequest) -> HttpResponse:
    form = TokenForm(posted(request), request.user)
    if form.is_valid():
        # Shown in this answer and not after a redirect, which would store the secret in the session.
        token, secret = create_token(request.user, form.cleaned_data["name"])
        return render(request, "accounts/new_token.html", {"token": token, "secret": secret})
    tokens = request.user.tokens.filter(revoked_at=None)
    return render(request, "accounts/account.html", {"form": form, "tokens": tokens})


@require_POST
def revoke(request: SignedInRequest, token_id: int) -> HttpResponse:
    # An office is shown none of the district's rows, so its own tokens are found through it.
    token = request.user.tokens.filter(pk=token_id).first() or visible_or_404(request, Token, pk=token_id)
    is_own = token.user_id == request.user.pk
    if not (is_own or request.user.can_administer):
        raise PermissionDenied("Only its owner or an admin can revoke a token.")
    revoke_token(request.user, token)
    messages.success(request, f"Revoked {token}.")
    return redirect("accounts:account") if is_own else redirect("accounts:person", token.user_id)
