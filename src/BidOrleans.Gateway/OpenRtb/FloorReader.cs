namespace BidOrleans.Gateway.OpenRtb;

/// <summary>The price is NaN if it depends on a duration that neither the bid nor the request gives.</summary>
internal readonly record struct Floor(double Price, string Currency);

/// <summary>
/// Finds a bid's floor: the deal's, else its size's, else its format's, else the impression's. Where the bid does not
/// show its format or its size, each that it could have gives a floor.
/// </summary>
internal readonly struct FloorReader(Element impression, Element deal, Element bid)
{
    public List<Floor> Read(string[] formats)
    {
        List<Floor> floors = new(1);
        foreach (var format in formats is [] ? [""] : formats)
        {
            var media = impression[format];
            var isTimed = Markup.IsTimed(format);
            if (((isTimed ? ByDuration(deal, media) : null) ?? deal["bidfloor"].Amount()) is { } agreed)
            {
                floors.Add(new(agreed, deal["bidfloorcur"].Currency()));
                continue;
            }

            var timed = isTimed ? ByDuration(media, media) : null;
            if (timed is not null)
                floors.Add(OfImpression(timed.Value));
            var ofFormat = InExtension(media) ?? OfImpression(timed ?? impression["bidfloor"].Amount() ?? 0);
            AddSizes(floors, media, ofFormat);
        }

        return floors;
    }

    private Floor OfImpression(double price) => new(price, impression["bidfloorcur"].Currency());

    /// <summary>
    /// OpenRTB has no field for the floor of one format or size, so sellers put it in the <c>ext</c> of that format or
    /// size. An <c>ext</c> has no fixed schema, so a value that is not a price is ignored.
    /// </summary>
    private Floor? InExtension(Element holder) =>
        PriceDecoder.NumberIn(holder["ext"]["bidfloor"].Text) is >= 0 and var price
            ? new(price, holder["ext"]["bidfloorcur"].Or(impression["bidfloorcur"]).Currency())
            : null;

    private void AddSizes(List<Floor> floors, Element media, Floor ofFormat)
    {
        var before = floors.Count;
        foreach (var size in media["format"].IsList ? media["format"].Items() : [])
        {
            if (MayHave(size, "w") && MayHave(size, "h"))
                floors.Add(InExtension(size) ?? ofFormat);
        }

        if (floors.Count == before)
            floors.Add(ofFormat);
    }

    private bool MayHave(Element size, string side) =>
        PriceDecoder.NumberIn(bid[side].Text) is not (> 0 and var length)
        || length == PriceDecoder.NumberIn(size[side].Text);

    /// <summary>A bid that gives no duration is taken to run as long as it may.</summary>
    private double? ByDuration(Element terms, Element media)
    {
        var ranges = terms["durfloors"].Items();
        var perSecond = terms["mincpmpersec"].Amount();
        if (ranges.Length == 0 && perSecond is null)
            return null;
        var duration = bid["dur"].Amount()
            ?? media["rqddurs"].Items().Max(allowed => allowed.Amount())
            ?? media["maxduration"].Amount();
        if (duration is not { } seconds)
            return double.NaN;

        var applying = ranges.Where(range =>
            !(seconds < range["mindur"].Amount() || seconds > range["maxdur"].Amount())
        );
        var highestFloor = applying.Max(range => (double?)(range["bidfloor"].Amount() ?? 0));
        return highestFloor ?? (perSecond * seconds);
    }
}
