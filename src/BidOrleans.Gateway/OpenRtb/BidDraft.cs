using System.Text.Json.Nodes;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>One of the buyer's bids, and what is to change in it.</summary>
internal sealed class BidDraft(Element sent, Element seat, int seatNumber)
{
    /// <summary>
    /// The field of an <c>ext</c> in which the buyer speaks to the gateway. It goes beside an <c>ext</c> that is no
    /// object.
    /// </summary>
    public const string OurField = "bidorleans";

    public Element Sent => sent;

    /// <summary>What the buyer says of the bid. None of it goes on to the exchange.</summary>
    public Element ForUs { get; } = ForUsIn(sent);

    public int SeatNumber => seatNumber;

    /// <summary>Then its seat's bids are all or nothing.</summary>
    public bool IsInGroup => seat["group"].IsTrue;

    public bool IsDropped { get; set; }

    /// <summary>Each takes the place of the field of its name, or else comes last.</summary>
    public List<(string Name, JsonNode Value)> Changes { get; } = [];

    public void Set(string name, JsonNode value)
    {
        if (IsOurs(name))
            return;
        if (name == "ext" && value is JsonObject extension)
        {
            foreach (var ours in extension.Select(field => field.Key).Where(IsOurs).ToList())
                extension.Remove(ours);
        }
        Changes.Add((name, value));
    }

    /// <summary>
    /// To be changed in place. Null if the buyer's own <c>ext</c> is no object, and so cannot be added to.
    /// </summary>
    public JsonObject? Extension()
    {
        if (Changes.Find(change => change.Name == "ext").Value is JsonObject opened)
            return opened;
        var own = sent["ext"];
        if (own is { Exists: true, IsObject: false })
            return null;
        var extension = own.Exists ? JsonObject.Create(own.Value)! : [];
        Set("ext", extension);
        return extension;
    }

    /// <summary>Gives the ticket to a buyer that must report some of the bid's outcomes itself.</summary>
    public void TellBuyer(string ticket)
    {
        var note = new JsonObject { ["ticket"] = ticket };
        if (Extension() is { } extension)
            extension[OurField] = note;
        else
            Changes.Add((OurField, note));
    }

    private static bool IsOurs(string name) => name.Equals(OurField, StringComparison.OrdinalIgnoreCase);

    /// <summary>An <c>ext</c> that is text goes on as it is, so nothing of ours may be written in it.</summary>
    private static Element ForUsIn(Element bid)
    {
        var extension = bid["ext"];
        return extension.Text?.Contains($"\"{OurField}\"", StringComparison.OrdinalIgnoreCase) == true
            ? throw new InvalidInputException(extension.Path, $"is text, so {OurField} must go beside it")
            : extension.InAnyCapitals(OurField).Or(bid.InAnyCapitals(OurField));
    }
}
