using System.Globalization;
using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.OpenRtb;

namespace BidOrleans.Simulator.World;

/// <summary>An exchange that speaks OpenRTB. It knows of a bid only what the response holds.</summary>
internal sealed class OpenRtbExchange : Exchange
{
    private static readonly Caller Bidder = new(Role.Bidder, Campaigns: null);

    private readonly Gateway.OpenRtb.Exchange profile;

    public OpenRtbExchange(Simulation run, StreamPlan plan, int number)
        : base(run, plan, number)
    {
        var settings = run.Cluster.Gateway.Settings.OpenRtb;
        settings.Exchanges["stepped"] = new() { SendsLosses = false, PriceStep = 0.01 };
        profile = settings.Find(
            plan.Style switch
            {
                Style.WinNotices => "stepped",
                Style.Bills => "applovin",
                Style.Feedback => "google",
                _ => null,
            }
        );
    }

    private SimulatedGateway Gateway => Run.Cluster.Gateway;

    protected override async Task HoldAsync(Lot[] batch)
    {
        var lot = batch.Single();
        var asks = AsksFor(lot);
        var bids = Array.ConvertAll(asks, BidOf);
        if (asks.Length == 0 || await ShadeAsync(lot, bids) is not { } decisions)
            return;
        var sent = new List<(Ask Ask, JsonObject Bid, Placed Placed)>();
        foreach (var (ask, bid, decision) in asks.Zip(bids, decisions))
        {
            var placed = bid.Parent is null
                ? null
                : new Placed((double)bid["price"]!, decision.Ticket is not null, decision.IsFallback, decision.Arm);
            Run.Inspect(ask, Plan, placed, decision.Reason, decision.Arm);
            if (placed is not null)
                sent.Add((ask, bid, placed));
        }

        foreach (var (rank, (ask, bid, placed)) in sent.OrderByDescending(each => each.Placed.Bid).Index())
        {
            var winsHere = rank == 0 && placed.Bid >= lot.MinToWin && !IsSpoiled(Spoil.BlockedCreative);
            var isBeatenLater = Plan.Style == Style.Bills && lot.ChanceFor(Purpose.LaterAuction) < 0.1;
            var sale = rank == 0 ? Settle(ask, placed, mayWin: !isBeatenLater) : null;
            var ahead =
                rank == 0
                    ? lot
                    : lot with
                    {
                        PriceToBeat = Math.Max(lot.PriceToBeat, sent.Max(each => each.Placed.Bid)),
                    };
            if (!IsLost(lot, winsHere))
                Tell(ask with { Lot = ahead }, bid, winsHere, sale);
        }
    }

    private static string TextOf(double? price) => price?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    private JsonObject BidOf(Ask ask)
    {
        var bid = new JsonObject
        {
            ["id"] = ask.Account.Id,
            ["impid"] = "1",
            ["cid"] = ask.Account.Id,
            ["price"] = ask.Value,
        };
        if (Run.IsSpoiled(Spoil.OwnWinUrl))
            bid["nurl"] = "https://buyer.example/markup";
        else
            bid["adm"] = "<a/>";
        if (ask.Baseline is { } baseline)
            bid["ext"] = new JsonObject { ["bidorleans"] = new JsonObject { ["baselineBid"] = baseline } };
        return bid;
    }

    /// <summary>Null if the gateway gave no answer. A bid that is dropped is taken out of the response.</summary>
    private async Task<Decision[]?> ShadeAsync(Lot lot, JsonObject[] bids)
    {
        var impression = new JsonObject
        {
            ["id"] = "1",
            ["tagid"] = $"p{lot.Placement}",
            ["bidfloor"] = lot.Floor,
        };
        var request = new JsonObject
        {
            ["id"] = lot.Id,
            ["at"] = lot.IsFirstPrice ? 1 : 2,
            ["imp"] = new JsonArray(impression),
        };
        var response = new JsonObject { ["seatbid"] = new JsonArray(new JsonObject { ["bid"] = new JsonArray(bids) }) };
        var call = new ShadeCall(
            new(request, "request"),
            new(response, "response"),
            profile,
            Bidder,
            "https://gateway.example"
        );
        try
        {
            return await Gateway.Shader.ShadeAsync(call, Gateway.Shader.DeadlineFor(call.Request));
        }
        catch (BidOrleansException refusal)
        {
            Run.NoteUnanswered(lot, refusal);
            return null;
        }
    }

    private void Tell(Ask ask, JsonObject bid, bool winsHere, Sale? sale)
    {
        Sale[] sales = sale is null ? [] : [sale];
        if (Plan.Style == Style.Feedback)
        {
            SendFeedback(ask, bid, sales);
            return;
        }

        if (!winsHere)
            CallUrl(ask, bid, "lurl", []);
        else
            CallUrl(ask, bid, "nurl", Plan.Style == Style.Bills ? [] : sales);
        if (sale is not null)
            CallUrl(ask, bid, "burl", sales);
    }

    private void SendFeedback(Ask ask, JsonObject bid, Sale[] sales)
    {
        if ((string?)bid["ext"]?["event_notification_token"]?["payload"] is not { } token)
            return;
        var won = sales.Length > 0;
        var feedback = new JsonObject
        {
            ["creative_status_code"] = won ? 1 : 79,
            ["event_notification_token"] = new JsonObject { ["payload"] = token },
            ["minimum_bid_to_win"] = PriceToTell(ask.Lot, won),
        };
        var request = new JsonObject { ["ext"] = new JsonObject { ["bid_feedback"] = new JsonArray(feedback) } };
        var outcomes = BidFeedback.Read(new(request, ""));
        Notify(ask, sales, () => Gateway.Client.Outcomes.ReportAsync(campaign: null, outcomes, CancellationToken.None));
    }

    private void CallUrl(Ask ask, JsonObject bid, string field, Sale[] sales)
    {
        if ((string?)bid[field] is not { } url || !url.Contains("/v1/notices/", StringComparison.Ordinal))
            return;
        var won = field != "lurl";
        var minToWin = TextOf(PriceToTell(ask.Lot, won));
        var paid = ask.Lot.IsFirstPrice ? (double)bid["price"]! : ask.Lot.MinToWin;
        if (!ask.Lot.IsFirstPrice && Run.IsSpoiled(Spoil.ClearingPriceOfZero))
            paid = 0;
        var filled = url.Replace("${AUCTION_MIN_TO_WIN}", minToWin, StringComparison.Ordinal)
            .Replace("${AUCTION_MINIMUM_BID_TO_WIN}", minToWin, StringComparison.Ordinal)
            .Replace("${AUCTION_LOSS}", "102", StringComparison.Ordinal)
            .Replace("${AUCTION_PRICE}", won ? TextOf(paid) : minToWin, StringComparison.Ordinal);
        Notify(ask, sales, () => Gateway.CallNoticeUrlAsync(filled));
    }
}
