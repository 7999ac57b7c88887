using System.Text.Json;
using BidOrleans.Gateway.Http;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>
/// Reads the bids of a response against their request, and works out what to ask the cluster about each.
/// </summary>
internal sealed class ResponseReader(
    ShadeCall call,
    BidOrleansClient client,
    OpenRtbSettings settings,
    DateTimeOffset now
)
{
    private readonly string currency = call.Response.Sent["cur"].Currency();
    private readonly bool mayPass = settings.UnshadedFactor > 0;

    private Element Request => call.Request;

    private ExchangeProfile Profile => call.Exchange.Profile;

    public OwnBid[] Read()
    {
        var drafts = call.Response.Bids;
        var spareBytes = Profile.MaxResponseBytes is { } limit ? limit - call.Response.ToBytes().Length : default(int?);
        var bids = new OwnBid[drafts.Count];
        for (var i = 0; i < bids.Length; i++)
            bids[i] = Read(drafts[i], spareBytes / bids.Length);
        return Array.ConvertAll(bids, bid => WithOthers(bid, bids));
    }

    /// <summary>Adds the buyer's own features, each of which replaces a built-in feature of the same name.</summary>
    private static FeatureSet WithOwn(FeatureSet features, Element own)
    {
        if (!own.Exists)
            return features;
        try
        {
            var all = own.Value.Deserialize(WireJson.Default.FeatureSet)!;
            for (var i = 0; i < features.Span.Length; i++)
            {
                if (!all.Names.Contains(features.Names[i]))
                    all.Add(features.Names[i], features.Span[i]);
            }

            return all;
        }
        catch (JsonException failure) when (failure.InnerException is InvalidInputException input)
        {
            throw new InvalidInputException(own.Path + input.Field["features".Length..], input.Problem);
        }
    }

    private static OwnBid WithOthers(OwnBid bid, OwnBid[] all)
    {
        if (bid.Message is null)
            return bid;
        var bestUnasked = 0.0;
        foreach (var other in all)
        {
            if (other is { Message: null, Terms.MayPass: true } && other.Terms.Impression == bid.Terms.Impression)
                bestUnasked = Math.Max(bestUnasked, other.Value);
        }

        var terms = bestUnasked == 0 ? bid.Terms : bid.Terms with { OtherOwnBid = bestUnasked };
        return bid with { Message = bid.Message with { Offer = terms } };
    }

    /// <summary><paramref name="spareBytes"/> is how many bytes may be added to this bid, if that is limited.</summary>
    private OwnBid Read(BidDraft draft, int? spareBytes)
    {
        var element = draft.Sent;
        var value = element["price"].Amount()
            ?? throw new InvalidInputException(element.PathOf("price"), "is required");
        var offer = Offer.Find(Request, element, FloorInBidCurrency);
        var floor = offer.IsKnown ? FloorInBidCurrency(offer) : null;
        var isFirstPrice = (offer.AuctionType ?? Profile.AuctionType) == 1;
        var campaign = element["cid"].Text ?? "";
        var plan = NoticePlan.Of(call, element, offer.Formats);
        if (plan.AddsUrl && call.BaseUrl is null)
        {
            throw new Problem(
                409,
                "The gateway does not know where exchanges reach it, so no notice of this bid could come. Set BidOrleans:PublicUrl.",
                "PublicUrl"
            );
        }

        var terms = new OfferTerms
        {
            Fault = FaultOf(offer, campaign, lacksFloor: floor is null),
            MayPass = mayPass,
            IsNotFirstPrice = !isFirstPrice,
            PriceStep = Profile.PriceStep,
            LossAfterSeconds = Profile.LossAfterSeconds,
            Rules = Profile.Rules | plan.Rules,
            Expiry = offer.Expiry,
            BillWithinSeconds = Profile.BillWithinSeconds,
            WinWithinSeconds = Profile.WinWithinSeconds,
            Route = plan.Route,
            FixedPrice = offer.IsFixedPrice && floor > 0 ? floor : null,
            MayPassBack = plan.AddsToken,
            MustBid = offer.IsGuaranteed,
            Impression = offer.SingleSlotNumber,
            Deal = element["dealid"].Text,
        };
        var bid = new OwnBid(draft, value, currency)
        {
            Floor = floor,
            Baseline = draft.Instructions.IgnoringCase("baselineBid").Amount(),
            Campaign = campaign,
            NoticePlan = plan,
            Terms = terms,
        };
        if (!CampaignId.IsValid(campaign))
            return bid;
        if (!call.Caller.MayUse(campaign))
            return mayPass ? bid with { TermsProbe = client.MessageOf(campaign, new(0) { IsTest = true }) } : bid;
        var message = client.MessageOf(campaign, ToRequest(bid, offer));
        return bid with
        {
            Message = message,
            Terms = terms with { NeedsToken = NoticeWriter.NeedsToken(call, element, message, spareBytes) },
        };
    }

    private string? FaultOf(Offer offer, string campaign, bool lacksFloor)
    {
        if (!offer.IsKnown)
            return offer.HasImpression ? NoBid.UnknownDeal : NoBid.UnknownImpression;
        if (!CampaignId.IsValid(campaign))
            return NoBid.UnknownCampaign;
        if (!call.Caller.MayUse(campaign))
            return NoBid.CampaignNotAllowed;
        if (!lacksFloor)
            return null;
        return offer.Floors().TrueForAll(floor => Limits.IsPrice(floor.Price))
            ? NoBid.OtherCurrency
            : NoBid.UnknownFloor;
    }

    /// <summary>The highest that may apply, or null if any is not known.</summary>
    private double? FloorInBidCurrency(Offer offer)
    {
        var highest = 0.0;
        foreach (var floor in offer.Floors())
            highest = Math.Max(highest, settings.Convert(floor.Price, floor.Currency, currency) ?? double.NaN);
        return Limits.IsPrice(highest) ? highest : null;
    }

    private BidRequest ToRequest(OwnBid bid, Offer offer) =>
        new(bid.Value)
        {
            Floor = bid.Floor ?? 0,
            Features = WithOwn(offer.Features(now), bid.Draft.Instructions.IgnoringCase("features")),
            Exchange = call.Exchange.Name,
            BaselineBid = bid.Baseline,
            AuctionId = Request["id"].Text is { } id ? $"{id}/{bid.Element["impid"].Text}" : null,
            Currency = currency,
            SpendPerPrice = offer.SpendPerPrice,
            IsTest = Request["test"].IsTrue,
        };
}
