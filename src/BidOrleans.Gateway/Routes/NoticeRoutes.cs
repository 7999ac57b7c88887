using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using BidOrleans.Gateway.OpenRtb;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Routes;

/// <summary>The URLs that exchanges call. The ticket authenticates a notice, so no API key is needed.</summary>
internal sealed class NoticeRoutes(
    BidOrleansClient client,
    GatewaySettings settings,
    OutcomeSender sender,
    GatewayMetrics metrics
)
{
    private readonly (string Exchange, PriceDecoder Decoder)[] decoders = settings.OpenRtb.Decoders();

    public static void Map(RouteGroupBuilder v1)
    {
        var notices = v1.MapGroup("notices").For(Audience.Anyone).WithMetadata(QueryRules.Any);
        foreach (var method in (string[])["get", "post"])
        {
            MapNotice(notices, method, Notice.Win)
                .Describe(
                    $"{method}WinNotice",
                    "A win notice",
                    "A win, unless the exchange's profile says that only a billing notice is."
                );
            MapNotice(notices, method, Notice.Lost)
                .Describe(
                    $"{method}LossNotice",
                    "A loss notice",
                    "The loss code says whether the bid lost on price. The code 0, which is a win's, is ignored."
                )
                .WithQuery("loss", "The exchange's loss code.");
            MapNotice(notices, method, Notice.Bill)
                .Describe($"{method}BillNotice", "A billing notice", "Always a win.");
        }
    }

    private static RouteHandlerBuilder MapNotice(RouteGroupBuilder notices, string method, string kind) =>
        notices
            .MapMethods(
                kind,
                [method.ToUpperInvariant()],
                (HttpRequest request, NoticeRoutes self, Readiness readiness) =>
                    self.TakeAsync(Notice.Parse(kind, request.QueryString.Value), readiness.IsConnected)
            )
            .WithQuery("ticket", "The bid's whole ticket, or its ticket for this kind of notice.")
            .WithQuery("minToWin", "The least bid that would have won.")
            .WithQuery("price", "What the win cost, in the encoding of the exchange's profile.")
            .Produces(204);

    public async Task<IResult> TakeAsync(Notice notice, bool isConnected = true)
    {
        OutcomeMessage[] outcomes = [notice.ToOutcome(decoders)];
        if (notice.IsAudit || notice.IsWinOnLossUrl)
        {
            metrics.Ignored(notice.IsAudit ? "audit" : "win-on-loss-url");
            return Results.NoContent();
        }

        var dispositions = await ReportAsync(outcomes, isConnected);
        metrics.Reported(outcomes, dispositions);
        var disposition = dispositions[0];
        if (disposition == Disposition.Accepted && notice.HasUnreadablePrice)
            metrics.DroppedPrice();
        return
            disposition
                is Disposition.Accepted
                    or Disposition.AcceptedWithoutPrice
                    or Disposition.Duplicate
                    or Disposition.TestAuction
                    or Disposition.AwaitsBill
            ? Results.NoContent()
            : throw new InvalidInputException("ticket", $"was rejected: {Rejection.ReasonFor(disposition)}");
    }

    /// <summary>
    /// An exchange is told of a failure, but it may never call again, so the gateway goes on trying too.
    /// </summary>
    private async Task<Disposition[]> ReportAsync(OutcomeMessage[] outcomes, bool isConnected)
    {
        try
        {
            return isConnected
                ? await client.Outcomes.ReportAsync(campaign: null, outcomes, CancellationToken.None)
                : throw new BidOrleansException(Refusal.Unavailable, Readiness.Waiting);
        }
        catch (BidOrleansException refusal) when (refusal.Refusal != Refusal.UnknownCampaign)
        {
            Array.ForEach(outcomes, sender.Hold);
            throw;
        }
    }
}
