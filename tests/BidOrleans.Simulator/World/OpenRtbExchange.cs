using System.Text.Json;
using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.OpenRtb;

namespace BidOrleans.Simulator.World;

/// <summary>An exchange that speaks OpenRTB. It knows of a bid only what the response holds.</summary>
internal sealed class OpenRtbExchange : Exchange
{
    private const string BaseUrl = "https://gateway.example";
    private const string Mistyped = "no-such-campaign";

    private static readonly Caller Bidder = new(Role.Bidder, Campaigns: null);

    private readonly Gateway.OpenRtb.Exchange profile;

    public OpenRtbExchange(Simulation run, StreamPlan plan, int number)
        : base(run, plan, number)
    {
        var settings = run.Cluster.Gateway.Settings.OpenRtb;
        profile = settings.Find(plan.Pages!.Name);
    }

    private SimulatedGateway Gateway => Run.Cluster.Gateway;

    protected override async Task HoldAsync(Lot[] batch)
    {
        var lot = batch.Single();
        var asks = AsksFor(lot);
        var auction = AuctionOf(lot);
        var bids = Array.ConvertAll(asks, ask => BidOf(auction, ask));
        JsonObject[] slips = lot.ChanceFor(Purpose.Veto) < 0.02 ? [auction.Bid(Mistyped, lot.Value, BaseUrl)] : [];
        if (asks.Length == 0 || await ShadeAsync(auction, [.. bids, .. slips]) is not var (decisions, shaded))
            return;
        if (shaded.Exists(bid => (string?)bid["cid"] == Mistyped))
            Run.Violate(Rule.Safety, "uncounted", $"At {lot.Time:0.0} s, a bid went out for no campaign.");
        if (shaded.Exists(bid => bid["ext"]?["bidorleans"]?.AsObject().Any(field => field.Key != "ticket") == true))
            Run.Violate(Rule.Safety, "private", $"At {lot.Time:0.0} s, the exchange was told more than a ticket.");
        var sent = new List<(Ask Ask, JsonObject Bid, Placed Placed)>();
        foreach (var (ask, offered, decision) in asks.Zip(bids, decisions))
        {
            var bid = shaded.Find(each => JsonNode.DeepEquals(each["cid"], offered["cid"]));
            var placed = bid is null
                ? null
                : new Placed((double)bid["price"]!, decision.Ticket is not null, decision.IsFallback, decision.Arm);
            Run.Inspect(ask, Plan, placed, decision.Reason, decision.Arm);
            if (placed is not null)
                sent.Add((ask, bid!, placed));
        }

        foreach (var (rank, (ask, bid, placed)) in sent.OrderByDescending(each => each.Placed.Bid).Index())
        {
            var winsHere = rank == 0 && placed.Bid >= lot.MinToWin && !IsSpoiled(Spoil.BlockedCreative);
            var sale =
                rank == 0 ? Settle(ask, placed, auction.PriceOf(placed.Bid), mayWin: auction.IsShown(bid)) : null;
            var ahead =
                rank == 0
                    ? lot
                    : lot with
                    {
                        PriceToBeat = Math.Max(lot.PriceToBeat, sent.Max(each => each.Placed.Bid)),
                    };
            if (IsLost(lot, winsHere) || !placed.HasTicket)
                continue;
            // Each notice takes its own time, so they come in any order.
            foreach (var (i, notice) in AuctionOf(ahead).Notices(bid, winsHere).Index())
            {
                if (notice.IsBill && lot.ChanceFor(Purpose.Reach) >= Habits.ShareOfBills)
                    continue;
                Notify(
                    ask with
                    {
                        Lot = lot with { Luck = lot.Luck + (ulong)i },
                    },
                    notice.IsOfCharge && sale is not null ? [sale] : [],
                    () => SendAsync(notice),
                    isAtAuction: !notice.IsBill
                );
            }
        }
    }

    private MockAuction AuctionOf(Lot lot) =>
        new(Plan.Pages!, lot, Plan.SlowestNotice)
        {
            Told = (PriceToTell(lot, won: true), PriceToTell(lot, won: false)),
            IsBanner = Plan.SellsBannersAtFirstPrice,
            UnderstatesWins = Plan.Pages!.BillsOnRender && IsSpoiled(Spoil.ClearingPriceOfZero),
        };

    private static JsonObject BidOf(MockAuction auction, Ask ask)
    {
        var bid = auction.Bid(ask.Account.Id, ask.Value, BaseUrl);
        if (ask.Baseline is { } baseline)
            bid["ext"] = new JsonObject { ["bidorleans"] = new JsonObject { ["baselineBid"] = baseline } };
        return bid;
    }

    private static JsonDocument Sent(JsonObject body) => JsonSerializer.SerializeToDocument(body);

    /// <summary>With the bids that are left in the response. Null if the gateway gave no answer.</summary>
    private async Task<(Decision[] Decisions, List<JsonObject> Bids)?> ShadeAsync(
        MockAuction auction,
        JsonObject[] bids
    )
    {
        using var request = Sent(auction.Request());
        using var response = Sent(
            new() { ["seatbid"] = new JsonArray(new JsonObject { ["bid"] = new JsonArray(bids) }) }
        );
        var call = new ShadeCall(new(request), new(new(response)), profile, Bidder, BaseUrl);
        try
        {
            var decisions = await Gateway.Shader.ShadeAsync(call, Gateway.Shader.DeadlineFor(call.Request));
            var seats = JsonNode.Parse(call.Response.ToBytes().Span)!["seatbid"]!.AsArray();
            return (decisions, [.. seats.SelectMany(seat => seat!["bid"]!.AsArray()).Cast<JsonObject>()]);
        }
        catch (BidOrleansException refusal)
        {
            Run.NoteUnanswered(auction.Lot, refusal);
            return null;
        }
    }

    private Task SendAsync(MockNotice notice)
    {
        if (notice.Message is not JsonObject item)
            return Gateway.CallNoticeUrlAsync((string)notice.Message!);
        using var request = Sent(
            new() { ["ext"] = new JsonObject { ["bid_feedback"] = new JsonArray(item.DeepClone()) } }
        );
        return Gateway.Client.Outcomes.ReportAsync(
            campaign: null,
            BidFeedback.Read(new(request)).Outcomes,
            CancellationToken.None
        );
    }
}
