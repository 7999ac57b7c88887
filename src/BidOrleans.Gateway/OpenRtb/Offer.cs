namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One bid of a response, with the impression and the deal that it is for.</summary>
internal sealed class Offer(Element request, Element impression, Element deal, Element bid)
{
    private static readonly string[] MediaTypes = ["banner", "video", "audio", "native"];

    /// <summary>Second price is the default.</summary>
    public bool IsFirstPrice => (deal["at"].Or(request["at"]).Amount() ?? 2) == 1;

    /// <summary>The bid's markup type or, if it does not say, the impression's; of several, one with a duration if the bid has one.</summary>
    public string? MediaType =>
        bid["mtype"].Text is ['1' or '2' or '3' or '4'] code
            ? MediaTypes[code[0] - '1']
            : (bid["dur"].Exists ? MediaTypes[1..3].Concat(MediaTypes) : MediaTypes).FirstOrDefault(type =>
                impression[type].Exists
            );

    public Element Media => MediaType is { } type ? impression[type] : new(null, "");

    /// <summary>Prices are for a thousand impressions, and one of these may count as several.</summary>
    public double SpendPerPrice => (impression["qty"]["multiplier"].Amount() ?? 1) / 1000;

    /// <summary>The deal's, else the video's or audio's, else the impression's. The price is NaN if it hangs on a duration that nobody gave.</summary>
    public (double Price, string Currency) Floor()
    {
        if ((ByDuration(deal) ?? deal["bidfloor"].Amount()) is { } agreed)
            return (agreed, deal["bidfloorcur"].Currency());
        return (ByDuration(Media) ?? impression["bidfloor"].Amount() ?? 0, impression["bidfloorcur"].Currency());
    }

    /// <summary>Nothing of the user, the device's identity or its precise location is read.</summary>
    public FeatureSet Features(DateTimeOffset now)
    {
        var channel = Array.Find(["site", "app", "dooh"], name => request[name].Exists);
        var (owner, device) = (request[channel ?? "site"], request["device"]);
        var sized =
            bid["w"].Exists ? bid
            : Media["w"].Exists || Media["format"].Node is not System.Text.Json.Nodes.JsonArray ? Media
            : Media["format"].Items().FirstOrDefault(Media);
        return new()
        {
            { "channel", channel },
            { "site", owner["bundle"].Text ?? owner["domain"].Text ?? owner["id"].Text },
            { "publisher", owner["publisher"]["id"].Text ?? owner["publisher"]["domain"].Text },
            { "placement", impression["tagid"].Text },
            { "size", sized["w"].Text is { } width && sized["h"].Text is { } height ? $"{width}x{height}" : null },
            { "position", Media["pos"].Text },
            { "media", MediaType },
            { "device", device["devicetype"].Text },
            { "country", device["geo"]["country"].Text },
            { "deal", deal["id"].Text },
            { "hour", $"h{now.UtcDateTime.Hour:00}" },
        };
    }

    /// <summary>A bid that gives no duration is taken to run as long as it may.</summary>
    private double? ByDuration(Element terms)
    {
        var (ranges, perSecond) = (terms["durfloors"].Items().ToList(), terms["mincpmpersec"].Amount());
        if (MediaType is not ("video" or "audio") || (ranges.Count == 0 && perSecond is null))
            return null;
        if (
            (
                bid["dur"].Amount()
                ?? Media["rqddurs"].Items().Max(allowed => allowed.Amount())
                ?? Media["maxduration"].Amount()
            )
            is not { } seconds
        )
        {
            return double.NaN;
        }

        return ranges
            .Where(range => !(seconds < range["mindur"].Amount() || seconds > range["maxdur"].Amount()))
            .Max(range => (double?)(range["bidfloor"].Amount() ?? 0))
            ?? (perSecond * seconds);
    }
}
