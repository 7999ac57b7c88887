using System.Diagnostics;
using System.Text.Json.Nodes;
using BidOrleans.Gateway.Access;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>Shades the bids of an OpenRTB response in place, so that whatever it does not know stays as it was.</summary>
internal sealed class Shader(BidOrleansClient client, GatewayMetrics metrics, TimeProvider clock)
{
    public const int MaxBids = 100;

    /// <summary>Returns whether any bid is left.</summary>
    public async Task<bool> ShadeAsync(
        Element request,
        Element response,
        Caller caller,
        string baseUrl,
        TimeSpan? deadline
    )
    {
        var bids = response["seatbid"]
            .Items()
            .SelectMany(seat => seat.RequiredObject()["bid"].Items())
            .Select(bid => bid.RequiredObject())
            .ToList();
        if (bids.Count > MaxBids)
            throw new InvalidInputException("response.seatbid", $"must hold at most {MaxBids} bids");
        var asked = new List<(Element Bid, BidMessage Auction)>();
        foreach (var bid in bids)
        {
            if (Prepare(request, response["cur"].Currency(), bid, caller) is { } auction)
                asked.Add((bid, auction));
        }

        if (asked.Count > 0)
        {
            var allowed = TimeSpan.FromMilliseconds(
                Math.Min(
                    request["tmax"].Amount() is >= 1 and var tmax ? tmax : double.MaxValue,
                    client.BidDeadline.TotalMilliseconds
                )
            );
            var started = Stopwatch.GetTimestamp();
            var results = await client.Bids.BidEachAsync([.. asked.Select(ask => ask.Auction)], deadline ?? allowed);
            metrics.Took(Stopwatch.GetElapsedTime(started));
            foreach (var (ask, result) in asked.Zip(results))
                Apply(ask.Bid, result, baseUrl);
        }

        var seats = response["seatbid"].Node as JsonArray ?? [];
        seats.RemoveAll(seat => seat!["bid"] is not JsonArray { Count: > 0 });
        return seats.Count > 0;
    }

    private static void Annotate(Element bid, JsonObject note) =>
        (bid.Node!["ext"] ??= new JsonObject())["bidorleans"] = note;

    private static Element Find(Element list, string? id) =>
        list.Items().FirstOrDefault(item => id is not null && item["id"].Text == id, new(null, list.Path));

    /// <summary>The auction to ask about, or null for a bid that passes through.</summary>
    private BidMessage? Prepare(Element request, string currency, Element bid, Caller caller)
    {
        var value = bid["price"].Amount() ?? throw new InvalidInputException(bid["price"].Path, "is required");
        if (bid["ext"].Exists)
            bid["ext"].RequiredObject();
        var impression = Find(request["imp"], bid["impid"].Text);
        var deal = Find(impression["pmp"]["deals"], bid["dealid"].Text);
        if (!impression.Exists || (!deal.Exists && bid["dealid"].Text is not null))
            return Pass(bid, impression.Exists ? "unknown-deal" : "unknown-impression");
        var offer = new Offer(request, impression, deal, bid);
        if (!offer.IsFirstPrice)
        {
            metrics.PassedThrough("not-first-price");
            return null;
        }

        var (campaign, floor) = (bid["cid"].Text ?? "", offer.Floor());
        if (!CampaignId.IsValid(campaign) || !caller.MayUse(campaign))
            return Pass(bid, CampaignId.IsValid(campaign) ? "campaign-not-allowed" : BidResult.UnknownCampaign);
        if (!Limits.IsPrice(floor.Price) || (floor.Price > 0 && floor.Currency != currency))
            return Pass(bid, Limits.IsPrice(floor.Price) ? BidResult.OtherCurrency : "unknown-floor");
        return new BidRequest(value)
        {
            Floor = floor.Price,
            Features = offer.Features(clock.GetUtcNow()),
            AuctionId = request["id"].Text is { } id ? $"{id}/{bid["impid"].Text}" : null,
            Currency = currency,
            SpendPerPrice = offer.SpendPerPrice,
            IsTest =
                request["test"].Text == "1"
                || request["test"].Node?.GetValueKind() == System.Text.Json.JsonValueKind.True,
        }.ToMessage(campaign);
    }

    private void Apply(Element bid, BidResult result, string baseUrl)
    {
        metrics.Answered(result);
        var node = bid.Node!;
        if (result.Reason is BidResult.UnknownCampaign or BidResult.OtherCurrency)
        {
            Pass(bid, result.Reason);
            return;
        }

        if (result.Bid is not { } price)
        {
            node.Parent!.AsArray().Remove(node);
            return;
        }

        // The response goes on to the exchange, so nothing in it may give the value away.
        node["price"] = price;
        if (result.Ticket is not { } ticket)
        {
            Annotate(bid, new() { ["fallback"] = true });
            return;
        }

        var (win, loss) = (Notice.WinUrl(baseUrl, ticket), Notice.LossUrl(baseUrl, ticket));
        foreach (var (field, url) in (ReadOnlySpan<(string, string)>)[("nurl", win), ("lurl", loss)])
        {
            if (bid[field].Text is null)
                node[field] = url;
        }

        Annotate(
            bid,
            new()
            {
                ["ticket"] = ticket,
                ["nurl"] = win,
                ["lurl"] = loss,
                ["modelVersion"] = result.ModelVersion,
            }
        );
    }

    private BidMessage? Pass(Element bid, string reason)
    {
        metrics.PassedThrough(reason);
        Annotate(bid, new() { ["reason"] = reason });
        return null;
    }
}
